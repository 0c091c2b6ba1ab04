import sys
from argparse import ArgumentParser
from getpass import getpass
from pathlib import Path
from typing import Any

from foundation.accounts.management.base import InstallationCommand
from foundation.accounts.services import seal
from foundation.errors import Refusal
from foundation.german import day


def _install(path: Path) -> None:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise Refusal(f"{path}: Die Datei ist nicht lesbar ({error.strerror}).") from error
    password = getpass("Passwort der Datei: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
    try:
        seal.install(None, data, password)
    except Refusal as refusal:
        raise Refusal(f"{path}: {refusal}") from refusal


class Command(InstallationCommand):
    help = "Shows the installation's seal, or replaces it. Documents that are already sealed still verify."

    def add_arguments(self, parser: ArgumentParser) -> None:
        action = parser.add_mutually_exclusive_group()
        action.add_argument(
            "--pem", action="store_true", help="print the current and all earlier certificates"
        )
        action.add_argument("--renew", action="store_true", help="make a new self-signed seal")
        action.add_argument(
            "--install",
            type=Path,
            metavar="FILE.p12",
            help="use this key; its password is read from standard input",
        )

    def handle(self, *, pem: bool, renew: bool, install: Path | None, **options: Any) -> str:
        if renew:
            seal.renew(None)
        if install:
            _install(install)
        info = seal.current()
        if info is None:
            raise Refusal("Es ist noch kein Siegel eingerichtet. „seal --renew“ erzeugt eines.")
        if pem:
            return seal.all_certificates().decode()
        return (
            f"Inhaber:       {info.subject}\n"
            f"Aussteller:    {info.issuer}\n"
            f"Gültig:        {day(info.valid_from)} bis {day(info.valid_until)}\n"
            f"Fingerabdruck: {info.fingerprint} (SHA-256)"
        )

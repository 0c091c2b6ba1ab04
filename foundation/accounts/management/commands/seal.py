import sys
from argparse import ArgumentParser
from getpass import getpass
from pathlib import Path
from typing import Any

from foundation.accounts.management.base import InstallationCommand
from foundation.accounts.services import seal
from foundation.errors import Refusal
from foundation.german import day
from foundation.terminal import naming, read_file


def _password() -> str:
    return getpass("Passwort der Datei: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")


def _install(path: Path) -> None:
    with naming(path):
        seal.install(None, read_file(path), _password())


class Command(InstallationCommand):
    help = "Zeigt das Siegel der Installation oder ersetzt es. Schon gesiegelte Dokumente bleiben prüfbar."

    def add_arguments(self, parser: ArgumentParser) -> None:
        action = parser.add_mutually_exclusive_group()
        action.add_argument("--pem", action="store_true", help="gibt alle Zertifikate aus, auch frühere")
        action.add_argument(
            "--renew", action="store_true", help="erzeugt ein neues, selbst ausgestelltes Siegel"
        )
        action.add_argument(
            "--install",
            type=Path,
            metavar="DATEI.p12",
            help="nimmt diesen Schlüssel; sein Passwort kommt von der Standardeingabe",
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

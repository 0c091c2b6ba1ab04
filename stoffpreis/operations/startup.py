"""What comes before a server or worker runs."""

import errno
import os
import socket
from argparse import ArgumentTypeError

from django.db import connection

from foundation.db import guards
from foundation.db.schema import needs_migrating
from foundation.errors import Refusal
from foundation.terminal import Parser, cause_of


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(f"„{text}“ ist kein Port")
    return int(text)


def address_parser(command: str, description: str) -> Parser:
    parser = Parser(command, description)
    parser.add_argument(
        "--port", type=_port, default=8000, metavar="N", help="Vorgabe: 8000; 0 wählt einen freien"
    )
    parser.add_argument("--host", default="127.0.0.1", metavar="ADRESSE", help="Vorgabe: 127.0.0.1")
    return parser


def listen(host: str, port: int) -> socket.socket:
    """Take the port, and make it the address in links unless STOFFPREIS_URL gives one."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        busy = "Der Port ist belegt. Läuft Stoffpreis schon? Mit --port N lässt sich ein anderer wählen."
        cause = busy if error.errno == errno.EADDRINUSE else cause_of(error)
        raise Refusal(f"{host}, Port {port}: {cause}") from error
    if not os.environ.get("STOFFPREIS_URL"):
        name = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host) or (f"[{host}]" if ":" in host else host)
        os.environ["STOFFPREIS_URL"] = f"http://{name}:{listener.getsockname()[1]}"
    return listener


def require_current_database() -> None:
    if needs_migrating(connection) or guards.missing(connection):
        raise Refusal(
            "Die Datenbank ist nicht auf dem Stand dieser Version. Bitte „stoffpreis migrate“ ausführen."
        )


def greeting() -> str:
    """The address, and how to get in."""
    from django.conf import settings

    from foundation.accounts.services import setup_link
    from stoffpreis import demo

    lines = [f"Stoffpreis läuft auf {settings.BASE_URL}/"]
    if link := setup_link():
        lines.append(
            f"Dieser Link richtet einmalig die Behörde und ihr erstes Konto ein:\n{settings.BASE_URL}{link}"
        )
    return "\n\n".join(filter(None, [*lines, demo.logins()]))

"""The `stoffpreis` command. A command's module is loaded only when it runs, so most start without Django."""

import os
import sys
from importlib import import_module
from io import TextIOWrapper

from foundation.errors import Refusal
from foundation.terminal import cause_of, one_line
from stoffpreis import __version__

# Name: usage, summary, and the module with `main(argv)`. Without a module it is a management command.
COMMANDS = {
    "serve": ("[--port N]", "startet Webserver und Worker", "stoffpreis.operations.serve"),
    "demo": ("", "füllt eine leere Installation mit Beispieldaten", None),
    "gleitung": ("FALL.json [--json]", "rechnet eine Stoffpreisgleitklausel", "stoffpreis.commands.gleitung"),
    "read": ("DATEI [--json]", "zeigt, was ein Import aus einer Datei liest", "stoffpreis.commands.read"),
    "verify": (
        "[DATEI] [--trust CERT.pem]",
        "prüft eine Datei oder die Installation",
        "billing.revision.command",
    ),
    "backup": ("DATEI", "sichert Datenbank, Dokumente und Schlüssel", None),
    "restore": ("DATEI", "spielt eine Sicherung in eine leere Installation", None),
    "migrate": ("", "bringt die Datenbank auf den Stand dieser Version", None),
    "seal": ("", "zeigt, erneuert oder ersetzt das Siegel", None),
    "setup-link": ("", "gibt den Link aus, der eine Behörde einrichtet", None),
    "web": ("[--port N]", "startet nur den Webserver", "stoffpreis.operations.web"),
    "worker": ("", "startet nur den Worker", "stoffpreis.operations.worker"),
}
_SIGPIPE_EXIT, _SIGINT_EXIT = 141, 130


def _usage() -> str:
    lines = [f"  {f'{name} {usage}':<36}{summary}" for name, (usage, summary, _) in COMMANDS.items()]
    more = (
        "„stoffpreis BEFEHL --help“ erklärt einen Befehl, „stoffpreis help --commands“ nennt alle weiteren."
    )
    return "\n".join(["Aufruf: stoffpreis BEFEHL", "", *lines, "", more])


def _manage(argv: list[str]) -> int:
    if argv[0] == "flush":
        raise Refusal("„flush“ ist gesperrt: Festgeschriebene Daten lassen sich nicht löschen.")
    from django.core.management import execute_from_command_line

    execute_from_command_line(["stoffpreis", *argv])
    return 0


def _dispatch(argv: list[str]) -> int:
    if len(argv) == 2 and argv[0] == "help" and argv[1] in COMMANDS:
        argv = [argv[1], "--help"]
    if argv in ([], ["help"], ["-h"], ["--help"]):
        print(_usage())
        return 0
    if argv in (["version"], ["--version"]):
        print(f"Stoffpreis {__version__}")
        return 0
    if argv[0] in COMMANDS and (module := COMMANDS[argv[0]][2]):
        return int(import_module(module).main(argv[1:]))
    return _manage(argv)


def _explain(error: Exception) -> str | None:
    """The message for a fault of the surroundings. A fault of the program keeps its traceback."""
    if isinstance(error, Refusal):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename}: {cause_of(error)}" if error.filename else cause_of(error)
    if (db := sys.modules.get("django.db")) and isinstance(error, db.Error):
        name = db.connection.settings_dict["NAME"]
        return f"Datenbank „{name}“ (DATABASE_URL, STOFFPREIS_DATA): {' '.join(str(error).split())}"
    return None


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "stoffpreis.settings")
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        status = _dispatch(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        _drop_output()
        status = _SIGPIPE_EXIT
    except KeyboardInterrupt:
        status = _SIGINT_EXIT
    except Exception as error:
        if (message := _explain(error)) is None:
            raise
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        sys.exit("\n".join(map(one_line, message.split("\n"))))
    sys.exit(status)


def _drop_output() -> None:
    """Python flushes once more at exit, and would report the same fault again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

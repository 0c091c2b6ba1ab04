"""What the commands share: options, reading a named file, and printing."""

import errno
import json
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, time
from decimal import Decimal
from pathlib import Path
from typing import NoReturn

from foundation import german
from foundation.errors import Refusal
from foundation.files import limits
from foundation.months import Month

_CAUSES = {
    errno.ENOENT: "Die Datei oder der Ordner existiert nicht.",
    errno.EISDIR: "Das ist ein Ordner, keine Datei.",
    errno.ENOTDIR: "Ein Teil des Pfads ist kein Ordner.",
    errno.EEXIST: "Unter diesem Namen gibt es schon eine Datei.",
    errno.EACCES: "Die Berechtigung fehlt.",
    errno.EPERM: "Die Berechtigung fehlt.",
    errno.EROFS: "Der Datenträger ist schreibgeschützt.",
    errno.ENOSPC: "Der Datenträger ist voll.",
}
_WIDEST_CELL = 60


class Parser(ArgumentParser):
    def __init__(self, command: str, description: str) -> None:
        super().__init__(prog=f"stoffpreis {command}", description=description, add_help=False)
        self.add_argument("-h", "--help", action="help", help="zeigt diese Hilfe")

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"Der Aufruf ist falsch ({message}). „{self.prog} --help“ erklärt ihn.\n")


def cause_of(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0) or f"Das Betriebssystem meldet: {error.strerror or error}."


def one_line(text: str) -> str:
    """Control characters in a user's text steer no terminal and break no XML: they become spaces."""
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts the file's name before every refusal."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal("\n".join(f"{path}: {message}" for message in refusal.messages)) from refusal


def read_file(path: Path) -> bytes:
    with path.open("rb") as file:
        data = file.read(limits.MAX_FILE_BYTES + 1)
    limits.check_size(data)
    return data


def _as_json(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, Month):
        return value.iso
    if isinstance(value, date | time):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form")


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2, default=_as_json))


def _cell(value: object) -> str:
    if isinstance(value, Decimal):
        return german.number(value, max(0, min(3, -int(value.as_tuple().exponent))))
    if isinstance(value, date):
        return german.day(value)
    text = "" if value is None else one_line(str(value))
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 1]}…"


def columns(head: Sequence[str], rows: Sequence[Sequence[object]]) -> Iterator[str]:
    """A table in which numbers stand on the right."""
    cells = [list(head), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    aligns = [
        str.rjust if any(isinstance(row[index], Decimal) for row in rows) else str.ljust
        for index in range(len(head))
    ]
    for line in cells:
        padded = (align(cell, width) for align, cell, width in zip(aligns, line, widths, strict=True))
        yield "  ".join(padded).rstrip()

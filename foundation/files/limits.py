"""The limits of all readers. They lie above real use, and keep a hostile file from exhausting the server."""

from foundation import german
from foundation.errors import ReadError

MB = 1024 * 1024

MAX_FILE_BYTES = 60 * MB
MAX_POSITIONS = 50_000

MAX_UNPACKED_BYTES = 200 * MB
MAX_ZIP_MEMBERS = 2_000

MAX_XML_DEPTH = 100
MAX_XML_NODES = 4_000_000
"""Elements, texts and attributes together, an attribute counting twice as it takes twice the memory."""

MAX_SHEETS = 200
MAX_ROWS = 200_000
MAX_COLUMNS = 1_024
MAX_CELLS = 3_000_000
"""Counted over all sheets, with the empty cells before a row's last value."""
MAX_CELL_CHARACTERS = 100_000


def too_many(what: str, limit: int, place: str = "") -> ReadError:
    return ReadError.at(
        place, f"Die Datei hat mehr als {german.number(limit)} {what}. Das ist die Obergrenze."
    )


def check_size(data: bytes) -> None:
    if not data:
        raise ReadError.at("", "Die Datei ist leer.")
    if len(data) > MAX_FILE_BYTES:
        raise too_many("MB", MAX_FILE_BYTES // MB)

"""The 80-column record of REB-VB 23.003, which DA11 and X31 share."""

import re
from dataclasses import dataclass, field

from contracts.aufmass.rechenkern import Edition, Kind

WIDTH = 80
MAX_FREE_ROWS = 20
FREE_FORMULA = "91"

OZ = slice(2, 11)
GROUP = slice(11, 12)
MARK = slice(12, 13)
COMMENT = slice(13, 69)
TEXT = slice(13, 22)
SIGN = slice(22, 23)
FACTOR = slice(23, 29)
FORMULA = slice(29, 31)
BODY = slice(31, 69)
VALUES = (slice(31, 40), slice(41, 47), slice(48, 54), slice(55, 61), slice(62, 68))
"""Each is followed by one column for an operator."""
ADDRESS = slice(69, 75)

KINDS = {
    " ": Kind.NORMAL,
    "*": Kind.TEXT,
    "H": Kind.HELPER,
    "E": Kind.STORED,
    "Z": Kind.SUBTOTAL,
    "P": Kind.POSITION_SUM,
    "S": Kind.ESTIMATED,
}
_ADDRESS = re.compile(r" *[0-9]{1,4}[A-Za-z][0-9]")


def width(columns: slice) -> int:
    return int(columns.stop - columns.start)


def as_address(text: str) -> str | None:
    """Sheet, line letter and digit, as `0004F0`. Programs may leave the sheet's zeros blank."""
    return text.strip().upper().zfill(6) if _ADDRESS.fullmatch(text) else None


@dataclass(frozen=True, slots=True)
class Row:
    oz: str
    raw: str
    place: str = ""

    def __getitem__(self, columns: slice) -> str:
        return self.raw[columns].ljust(width(columns))


@dataclass
class Content:
    """What a DA11 or X31 file holds, before any formula is read."""

    format: str
    edition: Edition
    title: str = ""
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stated: dict[str, str] = field(default_factory=dict)
    """OZ → the quantity that the sender's program worked out."""

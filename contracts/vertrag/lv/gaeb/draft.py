"""What a reader found, before it is checked. Fields carry their DA XML names in all three formats."""

from dataclasses import dataclass, field

from foundation.errors import ReadError
from foundation.files import limits

MAX_LEVELS = 12
"""GAEB allows five levels of sections."""
MAX_OZ_LENGTH = 60
UNNUMBERED = "_"
"""Stands for the number of a section that has none, but has a discount or a flag to carry."""
PHASES = ("80", "81", "82", "83", "84", "85", "86", "87")

Fields = dict[str, str]


@dataclass(slots=True)
class Group:
    oz: str
    parent: str | None
    title: str = ""
    fields: Fields = field(default_factory=dict)


@dataclass(slots=True)
class Item:
    oz: str
    group: str | None
    line: int
    fields: Fields
    is_markup: bool = False
    short: str = ""
    long: str = ""
    subs: list[str] = field(default_factory=list)
    ref: str = ""
    """The name by which a Zuschlag refers to this item."""
    listed: list[tuple[str, str]] = field(default_factory=list)
    """For a Zuschlag: the names it refers to, each with a partial quantity or an empty text."""

    def add_sub_description(self, number: str, short: str, long: str) -> None:
        if short.strip() or long.strip():
            self.subs.append(f"Unterbeschreibung {number}: {' '.join(short.split())}\n{long}")

    @property
    def place(self) -> str:
        return f"Zeile {self.line}, OZ {self.oz}"


@dataclass
class Draft:
    format: str
    phase: str
    title: str = ""
    bidder: str = ""
    currency: str = ""
    totals: Fields = field(default_factory=dict)
    groups: dict[str, Group] = field(default_factory=dict)
    items: list[Item] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.phase not in PHASES:
            raise ReadError.at(
                "Dateikopf",
                f"Die Austauschphase „{self.phase[:10]}“ ist kein LV. Gelesen werden 80 bis 87.",
            )

    def open_group(self, parent: str | None, part: str, line: int) -> Group:
        """The section of that number, new or met before."""
        oz = join_oz(line, parent, part)
        if oz not in self.groups:
            if oz.count(".") >= MAX_LEVELS:
                raise too_deep(line)
            _check_count(len(self.groups), "Abschnitte", line)
            self.groups[oz] = Group(oz, parent)
        return self.groups[oz]

    def open_level(self, parent: str | None, part: str, line: int, fields: Fields) -> Group | None:
        """A section with its fields. One without a number is a level left out, and gives None."""
        if not part:
            if all(value.lower() in ("no", "n") or not value.strip("0.") for value in _terms_of(fields)):
                return None
            part = UNNUMBERED
        group = self.open_group(parent, part, line)
        group.fields |= fields
        return group

    def open_path(self, parts: list[str], line: int) -> str | None:
        """Open every level of a number. A blank level is left out, as GAEB allows."""
        oz = None
        for part in filter(None, parts):
            oz = self.open_group(oz, part, line).oz
        return oz

    def add_item(self, group: str | None, number: str, index: str, line: int, fields: Fields) -> Item:
        if not number:
            raise ReadError.at(f"Zeile {line}", "Die Position hat keine Ordnungszahl.")
        _check_count(len(self.items), "Positionen", line)
        above = group and group.replace(f".{UNNUMBERED}", "").removeprefix(UNNUMBERED).lstrip(".")
        item = Item(join_oz(line, above, number, index), group, line, fields)
        self.items.append(item)
        return item


@dataclass(frozen=True)
class Mask:
    """How an OZ without separators divides into levels, position number and index."""

    levels: tuple[int, ...]
    number: int
    index: int

    def split(self, oz: str, line: int) -> tuple[list[str], str, str]:
        parts, start = [], 0
        for length in (*self.levels, self.number, self.index):
            parts.append(oz[start : start + length].strip())
            start += length
        if oz[start:].strip():
            raise ReadError.at(
                f"Zeile {line}", f"Die OZ „{oz[:30]}“ ist länger als die Gliederung des LV erlaubt."
            )
        return parts[:-2], parts[-2], parts[-1]


def _terms_of(fields: Fields) -> list[str]:
    return [value for name, value in fields.items() if name not in ("Total", "TotAfterDisc")]


def join_oz(line: int, *parts: str | None) -> str:
    oz = ".".join(filter(None, parts))
    if len(oz) > MAX_OZ_LENGTH or not oz.isprintable():
        raise ReadError.at(f"Zeile {line}", "Die Ordnungszahl ist zu lang oder enthält Steuerzeichen.")
    return oz


def too_deep(line: int) -> ReadError:
    return ReadError.at(f"Zeile {line}", "Die Datei ist zu tief verschachtelt.")


def repeated(line: int, what: str) -> ReadError:
    return ReadError.at(f"Zeile {line}", f"{what} kommt mehrfach vor.")


def _check_count(count: int, what: str, line: int) -> None:
    if count >= limits.MAX_POSITIONS:
        raise limits.too_many(what, limits.MAX_POSITIONS, f"Zeile {line}")

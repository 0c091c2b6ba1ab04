"""What a reader expects of a table, and where a sheet has it."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from foundation.errors import Problem, ReadError
from foundation.tabular.cells import Cell, Sheet, column_letter
from foundation.tabular.values import as_line, quoted
from foundation.units import known_unit

_HEADER_WITHIN = 100
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_SUFFIX = re.compile(r"(.+?)(?: ?[(\[](?:in )?([^()\[\]]+)[)\]]|(?: in |[ _/])([^ _/]+))")
_REMARK = re.compile(r"(€|eur|euro)(/\w+)?|netto|optional|ja/nein|(tt\.)?mm[./]jj(jj)?|hh:mm")

OZ_NAMES = (
    "OZ",
    "Ordnungszahl",
    "OZ-Nr.",
    "LV-Pos.",
    "LV-Position",
    "OZ/Pos.",
    "Pos./OZ",
    "Ordnungszahl (OZ)",
)
OZ_FALLBACKS = ("Pos.", "Position", "Pos.-Nr.", "Positionsnummer", "Positions-Nr.")
EINHEIT_NAMES = ("Einheit", "ME", "Einh.", "Mengeneinheit", "Maßeinheit", "EH")


@dataclass(frozen=True)
class Number:
    """A column of numbers. More decimals than `places` are refused, never rounded."""

    places: int | None = None
    negative: bool = False
    money: bool = False
    words: tuple[tuple[str, Decimal | None], ...] = ()
    """Lower-case words that stand for a value."""


@dataclass(frozen=True)
class Column:
    key: str
    names: tuple[str, ...]
    """The header and its synonyms. Messages use the first."""
    read: Number | Callable[[Cell], object] = as_line
    """A Number, or a function such as those in `values`."""
    required: bool = False
    """The header must be there, and a value in every row unless `may_be_empty`."""
    may_be_empty: bool = False
    fallbacks: tuple[str, ...] = ()
    """Headers that count only where none of `names` is there."""

    @cached_property
    def ranks(self) -> dict[str, int]:
        return dict.fromkeys(map(name_key, self.fallbacks), 1) | dict.fromkeys(map(name_key, self.names), 0)


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    header_row: int
    """Counted from 1; 0 where there is no header."""
    indexes: dict[str, int]
    units: dict[str, str] = field(default_factory=dict)
    """The unit that a header states, as in `Netto (kg)`."""
    problems: tuple[Problem, ...] = ()

    @property
    def header(self) -> tuple[Cell, ...]:
        return self.sheet.rows[self.header_row - 1] if self.header_row else ()


def name_key(text: str) -> str:
    folded = unicodedata.normalize("NFKC", text).casefold().translate(_UMLAUTS)
    return "".join(filter(str.isalnum, folded))


def row_place(sheet: Sheet, number: int) -> str:
    return f"Blatt „{sheet.name}“, Zeile {number}" if sheet.name else f"Zeile {number}"


def find_layout(sheets: Sequence[Sheet], columns: Sequence[Column]) -> tuple[Layout, list[str]]:
    """The one visible sheet with these columns, and notes on what was passed over."""
    layouts = [layout for sheet in sheets if (layout := best_header(sheet, columns))]
    complete = [layout for layout in layouts if not _missing(layout, columns)]
    filled = [one for one in complete if any(map(any, one.sheet.rows[one.header_row :]))] or complete[:1]
    visible = [layout for layout in filled if not layout.sheet.hidden]
    if len(visible) > 1:
        names = ", ".join(f"„{layout.sheet.name}“" for layout in visible)
        raise ReadError.at("", f"Mehrere Blätter passen: {names}. Bitte in einem Blatt zusammenfassen.")
    if not visible:
        raise _no_table(filled, layouts, columns)
    (chosen,) = visible
    if chosen.problems:
        raise ReadError(chosen.problems)
    others = [sheet for sheet in sheets if sheet is not chosen.sheet and sheet.rows]
    notes = [f"Das Blatt „{sheet.name}“ wurde nicht gelesen." for sheet in others]
    for index, cell in enumerate(chosen.header):
        if cell is not None and index not in chosen.indexes.values():
            notes.append(f"Die Spalte {column_letter(index)} ({quoted(cell)}) wurde nicht gelesen.")
    return chosen, notes


def best_header(sheet: Sheet, columns: Sequence[Column]) -> Layout | None:
    best = None
    for number in range(1, min(len(sheet.rows), _HEADER_WITHIN) + 1):
        layout = _match(sheet, number, columns)
        if len(layout.indexes) > 1 and not _missing(layout, columns):
            return layout
        if len(layout.indexes) > (len(best.indexes) if best else 1):
            best = layout
    return best


def _missing(layout: Layout, columns: Sequence[Column]) -> list[Column]:
    return [column for column in columns if column.required and column.key not in layout.indexes]


def _no_table(hidden: list[Layout], layouts: list[Layout], columns: Sequence[Column]) -> ReadError:
    if hidden:
        return ReadError.at(
            f"Blatt „{hidden[0].sheet.name}“", "Das Blatt ist ausgeblendet. Bitte einblenden."
        )
    if not layouts:
        names = ", ".join(column.names[0] for column in columns if column.required)
        return ReadError.at("", f"Es wurde keine Kopfzeile gefunden. Erwartet werden die Spalten {names}.")
    closest = max(layouts, key=lambda layout: len(layout.indexes))
    place = row_place(closest.sheet, closest.header_row)
    return ReadError(Problem(place, f"Die Spalte „{c.names[0]}“ fehlt.") for c in _missing(closest, columns))


def _spellings(text: str) -> list[tuple[str, str | None]]:
    """A header's name as it stands, and without a closing unit or remark."""
    text = " ".join(unicodedata.normalize("NFKC", text).split()).rstrip(":* ")
    spellings: list[tuple[str, str | None]] = [(name_key(text), None)]
    while found := _SUFFIX.fullmatch(text):
        text, suffix = found[1], found[2] or found[3]
        unit = known_unit(suffix)
        if not unit and not _REMARK.fullmatch(suffix.lower()):
            break
        spellings.append((name_key(text), unit))
    return spellings


def _match(sheet: Sheet, number: int, columns: Sequence[Column]) -> Layout:
    found: dict[str, list[tuple[int, int, str | None]]] = {}
    for index, cell in enumerate(sheet.rows[number - 1]):
        if isinstance(cell, str) and len(cell) <= 80:
            hits = ((c, name, unit) for name, unit in _spellings(cell) for c in columns if name in c.ranks)
            if hit := next(hits, None):
                column, name, unit = hit
                found.setdefault(column.key, []).append((column.ranks[name], index, unit))
    indexes, units, problems = {}, {}, []
    for column in columns:
        if places := sorted(found.get(column.key, [])):
            rank, indexes[column.key], unit = places[0]
            if unit:
                units[column.key] = unit
            if len(places) > 1 and places[1][0] == rank:
                letters = " und ".join(column_letter(index) for _, index, _ in places[:2])
                cause = f"Die Spalten {letters} bedeuten beide „{column.names[0]}“. Bitte eine umbenennen."
                problems.append(Problem(row_place(sheet, number), cause))
    return Layout(sheet, number, indexes, units, tuple(problems))

"""The rows of a table by named columns, with every fault collected into one report."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from foundation import german
from foundation.errors import Problem, ReadError
from foundation.tabular import numbers
from foundation.tabular.cells import MERGED, Cell, Sheet, column_letter
from foundation.tabular.columns import Column, Layout, Number, find_layout, row_place
from foundation.tabular.values import as_text, quoted, refuse_fault

MAX_PROBLEMS = 1_000
SUM_LABEL = re.compile(
    r"((zwischen|gesamt|end|monats|tages|titel|netto|brutto|angebots|auftrags)?summen?"
    r"|gesamt(betrag|menge|ergebnis)?|insgesamt|total|ergebnis|übertrag|[σ∑])(?!\w)",
    re.IGNORECASE,
)
_LARGEST = Decimal(10) ** 12
_ASK = "Bitte das Dezimalzeichen angeben oder die Zahl eindeutig schreiben."

T = TypeVar("T")
Check = Callable[[T], Iterable[tuple[str, str]]]
"""A caller's own test of a row that was read. It yields the column's key and the cause of each fault."""


class AmbiguousDecimal(ReadError):
    """Among the problems is a number like `1.250`: ask, and read again with `decimal_sign`."""


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    cells: dict[str, Cell]
    values: dict[str, Any]
    """Without the empty cells and the faulty ones."""


class Table:
    """Reads on construction. Add own faults with `reject`, then call `finish` before using any row.

    The first of `columns` is the one that identifies a row. `notes` tell what was passed over.
    """

    def __init__(
        self, layout: Layout, columns: Sequence[Column], decimal_sign: str | None, notes: Iterable[str] = ()
    ) -> None:
        if decimal_sign not in (None, "", ",", "."):
            raise ReadError.at("", "Das Dezimalzeichen muss ein Komma oder ein Punkt sein.")
        self.layout = layout
        self.notes = list(notes)
        self.rows: list[Row] = []
        self.sum_rows: list[Row] = []
        self._names = {column.key: column.names[0] for column in columns}
        self._columns = [column for column in columns if column.key in layout.indexes]
        self._numeric = {column.key for column in self._columns if isinstance(column.read, Number)}
        self._stated = decimal_sign or None
        self._problems: dict[int, dict[str, Problem]] = {}
        self._ambiguous = False
        lines = self._lines()
        self._signs = {key: numbers.proven_signs(row.cells[key] for row in lines) for key in self._numeric}
        self._file_signs: set[str] = set().union(*self._signs.values())
        for row in lines:
            self._take(row, last=row is lines[-1])
        if hidden := [str(row.number) for row in self.rows if row.number in layout.sheet.hidden_rows]:
            self.notes.append(f"Ausgeblendete Zeilen wurden mitgelesen: {_listed(hidden)}.")

    @classmethod
    def find(
        cls, sheets: Sequence[Sheet], columns: Sequence[Column], decimal_sign: str | None = None
    ) -> "Table":
        layout, notes = find_layout(sheets, columns)
        return cls(layout, columns, decimal_sign, notes)

    def reject(self, number: int, key: str, cause: str) -> None:
        """Record a fault of a row, in the column `key` or, with "", in none. A cell keeps its first fault."""
        place = row_place(self.layout.sheet, number)
        if key in self.layout.indexes:
            place += f", Spalte {column_letter(self.layout.indexes[key])} ({self._names[key]})"
        self._problems.setdefault(number, {}).setdefault(key, Problem(place, cause))
        if len(self._problems) > MAX_PROBLEMS:
            raise self._report(
                Problem("", f"Nach {german.number(MAX_PROBLEMS)} Fehlerzeilen endet die Prüfung.")
            )

    def is_sound(self, row: Row) -> bool:
        return row.number not in self._problems

    def build(self, make: Callable[[Row], T | None], check: Check[T] | None) -> tuple[T, ...]:
        """Make and check a record of each row, then finish. `make` gives None for a faulty row."""
        records = []
        for row in self.rows:
            if (record := make(row)) is not None:
                records.append(record)
                for key, cause in check(record) if check else ():
                    self.reject(row.number, key, cause)
        self.finish()
        return tuple(records)

    def finish(self) -> None:
        if self._problems:
            raise self._report()
        if not self.rows:
            raise ReadError.at("", "Die Tabelle hat unter der Kopfzeile keine Einträge.")

    def note_sums(self, key: str) -> None:
        """Tell of each sum row, and where it is neither the total of this column nor a subtotal."""
        total = part = Decimal(0)
        sums = {row.number for row in self.sum_rows}
        for row in sorted(self.rows + self.sum_rows, key=lambda row: row.number):
            value = row.values.get(key)
            if row.number not in sums:
                total, part = total + (value or 0), part + (value or 0)
                continue
            note = f"Zeile {row.number} ist eine Summenzeile und wurde nicht übernommen."
            if value is not None and value not in (total, part):
                note += (
                    f" Sie nennt {german.number(value)}, die Zeilen darüber ergeben {german.number(total)}."
                )
            self.notes.append(note)
            part = Decimal(0)

    def _report(self, *closing: Problem) -> ReadError:
        problems = [problem for _, row in sorted(self._problems.items()) for problem in row.values()]
        return (AmbiguousDecimal if self._ambiguous else ReadError)([*problems, *closing])

    def _lines(self) -> list[Row]:
        layout, sheet = self.layout, self.layout.sheet
        width, lines = len(layout.header), []
        below = enumerate(sheet.rows[layout.header_row :], layout.header_row + 1)
        body = [(n, cells) for n, cells in below if any(c is not None and c is not MERGED for c in cells)]
        for number, cells in body:
            if cells == layout.header:
                continue
            surplus = cells[width:] if width and sheet.separator else ()
            if any(surplus) or (surplus and sheet.separator == ","):
                self.reject(
                    number, "", "Die Zeile hat mehr Felder als die Kopfzeile. Ist ein Trennzeichen zu viel?"
                )
                continue
            found = {key: cells[i] if i < len(cells) else None for key, i in layout.indexes.items()}
            lines.append(Row(number, found, {}))
        short = [number for number, cells in body if len(cells) < width]
        if sheet.open_end and short == [len(sheet.rows)] and not self._is_sum(lines[-1]):
            self.reject(short[0], "", "Die letzte Zeile ist unvollständig. Ist die Datei abgeschnitten?")
        return lines

    def _is_sum(self, row: Row) -> bool:
        """A sum's label stands in the identifying column, or first in a row of numbers and at most a unit."""
        key = row.cells[self._columns[0].key]
        if isinstance(key, str) and SUM_LABEL.match(key):
            return True
        cells = self.layout.sheet.rows[row.number - 1]
        if key is not None and not (isinstance(cells[0], str) and SUM_LABEL.fullmatch(cells[0].rstrip(":"))):
            return False
        words = [cell for cell in cells if isinstance(cell, str | date) and not _is_number(cell)]
        return 0 < len(words) <= (2 if key is None else 1) and bool(SUM_LABEL.match(as_text(words[0])))

    def _is_plain_total(self, row: Row) -> bool:
        if len(self.rows) < 2 or any(
            c is not None for key, c in row.cells.items() if key not in self._numeric
        ):
            return False
        return bool(row.values) and all(
            value == sum(above.values.get(key, 0) for above in self.rows) for key, value in row.values.items()
        )

    def _take(self, row: Row, *, last: bool) -> None:
        faults, ambiguous = [], self._ambiguous
        for column in self._columns:
            try:
                if (value := self._value(column, row.cells[column.key])) is not None:
                    row.values[column.key] = value
            except ValueError as error:
                faults.append((column.key, str(error)))
        if self._is_sum(row) or (last and self._is_plain_total(row)):
            self._ambiguous = ambiguous
            self.sum_rows.append(row)
            return
        self.rows.append(row)
        for key, cause in faults:
            self.reject(row.number, key, cause)

    def _value(self, column: Column, cell: Cell) -> object:
        refuse_fault(cell)
        if cell is None:
            if column.required and not column.may_be_empty:
                raise ValueError("Die Angabe fehlt.")
            return None
        if not isinstance(column.read, Number):
            return column.read(cell)
        spec = column.read
        for word, meaning in spec.words:
            if as_text(cell).lower() == word:
                return meaning
        value = cell if isinstance(cell, Decimal) else self._number(column.key, spec, cell)
        if abs(value) >= _LARGEST:
            raise ValueError(f"{quoted(cell)} ist zu groß.")
        if value < 0 and not spec.negative:
            raise ValueError(f"{quoted(cell)} ist negativ. Das ist hier nicht zulässig.")
        if spec.places is not None and value != round(value, spec.places):
            cause = f"hat mehr als {spec.places} Nachkommastellen" if spec.places else "ist keine ganze Zahl"
            raise ValueError(f"{quoted(cell)} {cause}. Bitte runden.")
        return value or abs(value)

    def _number(self, key: str, spec: Number, cell: Cell) -> Decimal:
        if isinstance(cell, date):
            raise ValueError(f"Die Zelle enthält das Datum {as_text(cell)} statt einer Zahl.")
        found = numbers.readings(cell, money=spec.money) if isinstance(cell, str) else {}
        if not found:
            raise ValueError(f"{quoted(cell)} ist keine Zahl. Bitte in der Form 1.234,5 angeben.")
        if len(set(found.values())) == 1:
            return found.popitem()[1]
        separator = self.layout.sheet.separator
        if sign := numbers.sign_for(
            as_text(cell), self._signs[key], self._file_signs, separator, self._stated
        ):
            return found[sign]
        if self._stated:
            raise ValueError(
                f"{quoted(cell)} ist unklar: Die Spalte nutzt ein anderes Dezimalzeichen als gewählt."
            )
        self._ambiguous = True
        small, large = (german.typed(value) for value in sorted(found.values(), key=abs))
        raise ValueError(f"{quoted(cell)} ist nicht eindeutig: {large} oder {small}? {_ASK}")


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(numbers.readings(cell, money=True))


def _listed(items: list[str]) -> str:
    return ", ".join(items[:20]) + (" und weitere" if len(items) > 20 else "")

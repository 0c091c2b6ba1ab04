"""What every spreadsheet format is read into."""

import math
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal

from foundation.errors import ReadError
from foundation.files import limits


@dataclass(frozen=True, slots=True)
class Fault:
    """A cell without a usable value. It is refused where its column is read, and harmless elsewhere."""

    cause: str

    @classmethod
    def error(cls, shown: str) -> "Fault":
        return cls(f"Die Zelle enthält den Fehlerwert {shown[:20]}. Bitte die Formel berichtigen.")


NOT_CALCULATED = Fault(
    "Die Formel hat kein gespeichertes Ergebnis. Bitte in Excel oder LibreOffice neu berechnen und speichern."
)
MERGED = Fault("Die Zelle ist mit der Zelle darüber verbunden. Bitte jede Zeile einzeln ausfüllen.")

Cell = str | Decimal | datetime | date | time | bool | Fault | None
"""Text is stripped and never empty. A Decimal is a number cell, so CSV has none."""


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: tuple[tuple[Cell, ...], ...]
    """From cell A1, empty rows included. Rows differ in length."""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    separator: str = ""
    """Empty for a workbook."""
    open_end: bool = False
    """A text file that ends without a line break."""


def column_letter(index: int) -> str:
    """0 is A."""
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


def text_cell(text: str) -> str | None:
    if len(text) > limits.MAX_CELL_CHARACTERS:
        raise limits.too_many("Zeichen in einer Zelle", limits.MAX_CELL_CHARACTERS)
    return text.replace("\r\n", "\n").replace("\u200b", "").replace("\ufeff", "").strip() or None


def number_cell(value: float) -> Decimal | Fault:
    """The 15 digits that a spreadsheet shows: beyond them lies binary noise."""
    return Decimal(f"{value + 0.0:.15g}") if math.isfinite(value) else Fault.error("#ZAHL!")


def moment_cell(moment: datetime) -> date:
    return moment if moment.time() != time() else moment.date()


class Grid:
    """Collects the sheets of one file, and refuses a cell past the limits before memory is spent on it."""

    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self._rows: list[list[Cell]] = []
        self._cells = 0
        self._characters = 0

    def put(self, row: int, column: int, value: Cell) -> None:
        """Row and column count from 0."""
        if value is None:
            return
        if row < 0:
            raise ValueError(row)
        if row >= limits.MAX_ROWS:
            raise limits.too_many("Zeilen", limits.MAX_ROWS, f"Zeile {row + 1}")
        if column >= limits.MAX_COLUMNS:
            raise limits.too_many("Spalten", limits.MAX_COLUMNS, f"Zeile {row + 1}")
        while len(self._rows) <= row:
            self._rows.append([])
            self._cells += 1
        cells = self._rows[row]
        missing = max(column + 1 - len(cells), 0)
        self._cells += missing or 1
        if self._cells > limits.MAX_CELLS:
            raise limits.too_many("Zellen", limits.MAX_CELLS)
        if isinstance(value, str):
            self._characters += len(value)
            if self._characters > limits.MAX_FILE_BYTES:
                raise limits.too_many("Zeichen", limits.MAX_FILE_BYTES)
        cells.extend([None] * missing)
        cells[column] = value

    def merge_down(self, first: int, last: int, column: int) -> None:
        """Mark the cells that show the value above them but hold none."""
        if (
            first < len(self._rows)
            and column < len(self._rows[first])
            and self._rows[first][column] is not None
        ):
            for row in range(first + 1, min(last + 1, len(self._rows))):
                self.put(row, column, MERGED)

    def close_sheet(self, name: str, hidden: bool, hidden_rows: frozenset[int] = frozenset()) -> None:
        if len(self.sheets) >= limits.MAX_SHEETS:
            raise limits.too_many("Tabellenblätter", limits.MAX_SHEETS)
        self.sheets.append(Sheet(name[:100], tuple(map(tuple, self._rows)), hidden, hidden_rows))
        self._rows = []


def damaged() -> ReadError:
    return ReadError.at("", "Die Arbeitsmappe ist unvollständig oder beschädigt. Bitte neu speichern.")

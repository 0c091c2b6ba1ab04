"""A sheet as numbered lines of text, which is all that the layouts need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from foundation.errors import ReadError
from foundation.files.archive import is_zip, read_zip
from foundation.tabular.cells import MERGED, Cell, Fault, Sheet
from foundation.tabular.sheets import read_sheets
from foundation.tabular.values import as_line

_HEADER_WITHIN = 40


@dataclass(frozen=True)
class Line:
    place: str
    raw: Sequence[Cell]
    cells: Sequence[str]
    """Without the empty cells at the end."""

    def __getitem__(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def get(self, columns: Mapping[str, int], name: str) -> str:
        return self[columns[name]] if name in columns else ""

    def columns(self) -> dict[str, int]:
        """This line as a header: where each heading, in lower case, stands first."""
        found: dict[str, int] = {}
        for index, cell in enumerate(self.cells):
            found.setdefault(cell.lower(), index)
        return found


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    lines: Sequence[Line]
    """Without the empty ones."""

    @property
    def top(self) -> Sequence[Line]:
        return self.lines[:_HEADER_WITHIN]

    def line_with(self, *headings: str) -> Line | None:
        return next((line for line in self.top if line.columns().keys() >= set(headings)), None)

    def below(self, header: Line) -> list[Line]:
        """The lines under a header, without its repetitions."""
        return [line for line in self.lines[self.lines.index(header) :] if line.cells != header.cells]


def read_grids(data: bytes) -> list[Grid]:
    return [_grid(sheet) for sheet in read_sheets(_unpacked(data)) if not sheet.hidden]


def _unpacked(data: bytes) -> bytes:
    """GENESIS delivers its CSV in a zip. A workbook is a zip too, and stays as it is."""
    if not is_zip(data):
        return data
    members = read_zip(data)
    tables = [name for name in members if name.lower().endswith(".csv") and not name.startswith("__MACOSX/")]
    if len(tables) > 1:
        raise ReadError.at("", "Das ZIP-Archiv muss genau eine CSV-Datei enthalten. Bitte einzeln hochladen.")
    return members[tables[0]] if tables else data


def _grid(sheet: Sheet) -> Grid:
    prefix = f"Blatt „{sheet.name}“, " if sheet.name else ""
    lines = []
    for number, row in enumerate(sheet.rows, 1):
        cells = [_text(cell, index) for index, cell in enumerate(row)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            lines.append(Line(f"{prefix}Zeile {number}", row, cells))
    return Grid(sheet, lines)


def _text(cell: Cell, column: int) -> str:
    """A faulty cell must not pass for a missing value. Only the year in column A is merged on purpose."""
    if isinstance(cell, Fault) and (column or cell != MERGED):
        return "#FEHLER"
    return as_line(cell)

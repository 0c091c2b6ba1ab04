"""A worksheet whose formulas name their columns, and in which text is never a formula."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_col_to_name


class Formula(NamedTuple):
    text: str
    """`{key}` stands for that column's cell in the same row."""
    value: Decimal | str
    """Our own result, for viewers that do not calculate."""


class Column(NamedTuple):
    title: str | date
    width: int = 14
    number_format: str = "General"


Cell = Formula | Decimal | int | date | str | None

MONTH = r"mm\/yyyy"


class Sheet:
    def __init__(self, book: Any, name: str, columns: Mapping[str, Column]) -> None:
        self.book = book
        self.name = name
        self.last_row = 1
        self._columns = columns
        self._letters = {key: xl_col_to_name(index) for index, key in enumerate(columns)}
        self._styles: dict[tuple[str, bool], Any] = {}
        self._sheet = book.add_worksheet(name)
        self._sheet.freeze_panes(1, 1)
        self._sheet.set_landscape()
        self._sheet.set_paper(9)
        self._sheet.fit_to_pages(1, 0)
        self._sheet.repeat_rows(0)
        self._sheet.set_row(0, 32)
        head = book.add_format({"bold": True, "bg_color": "#E9ECEF", "text_wrap": True, "num_format": MONTH})
        for index, column in enumerate(columns.values()):
            self._sheet.set_column(index, index, column.width)
            write = self._sheet.write_string if isinstance(column.title, str) else self._sheet.write_datetime
            write(0, index, column.title, head)

    def add(self, cells: Mapping[str, Cell], number_format: str = "") -> int:
        """Append a row and return its number. Numbers that were put in are blue, computed ones black."""
        row = self.last_row
        self.last_row += 1
        here = {key: f"{letter}{self.last_row}" for key, letter in self._letters.items()}
        for index, (key, column) in enumerate(self._columns.items()):
            cell = cells.get(key)
            style = self._style(number_format or column.number_format, not isinstance(cell, Formula))
            if isinstance(cell, Formula):
                cached = cell.value if isinstance(cell.value, str) else float(cell.value)
                self._sheet.write_formula(row, index, cell.text.format_map(here), style, cached)
            elif isinstance(cell, str):
                self._write_text(row, index, cell)
            elif isinstance(cell, date):
                self._sheet.write_datetime(row, index, cell, style)
            elif cell is not None:
                self._sheet.write_number(row, index, float(cell), style)
        return self.last_row

    def local(self, key: str, row: int) -> str:
        return f"{self._letters[key]}{row}"

    def cell(self, key: str, row: int) -> str:
        return f"{self.name}!${self._letters[key]}${row}"

    def column(self, key: str) -> str:
        return f"{self.cell(key, 2)}:${self._letters[key]}${max(self.last_row, 2)}"

    def span(self, first: str, last: str, row: int) -> str:
        return f"{self.cell(first, row)}:${self._letters[last]}${row}"

    def _write_text(self, row: int, index: int, text: str) -> None:
        # XlsxWriter takes a string of the form <r>…</r> for markup of its own and leaves it unescaped.
        if text:
            self._sheet.write_string(row, index, f" {text}" if text.startswith("<r>") else text)

    def _style(self, number_format: str, given: bool) -> Any:
        key = (number_format, given)
        if key not in self._styles:
            colour = "#0B4F9E" if given else "#000000"
            properties = {"num_format": number_format, "font_color": colour, "align": "right"}
            self._styles[key] = self.book.add_format(properties)
        return self._styles[key]

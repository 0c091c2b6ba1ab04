"""Plain lists as xlsx. Text is always text: never a formula, a number or a link."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any

import xlsxwriter

from foundation import german
from foundation.errors import Refusal
from foundation.months import Month

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Value = str | Decimal | int | bool | date | Month | None

_HEADER_ROW = 2
_LONGEST_TEXT = 32_767
_LAST_ROW = 1_048_575


@dataclass(frozen=True)
class ListSheet:
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Value]]
    """A Decimal shows the places it has. A datetime shows its own clock time, so pass local ones."""
    name: str = ""
    """The tab's name, if not the title."""


def workbook(sheets: Iterable[ListSheet]) -> bytes:
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True, "remove_timezone": True})
    taken: set[str] = set()
    for sheet in sheets:
        _write(book, book.add_worksheet(_tab_name(sheet.name or sheet.title, taken)), sheet)
    book.close()
    return buffer.getvalue()


def _tab_name(wish: str, taken: set[str]) -> str:
    base = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "-", wish)[:31].strip("' ") or "Liste"
    name, count = base, 1
    while name.lower() in taken:
        count += 1
        name = f"{base[:25]} ({count})"
    taken.add(name.lower())
    return name


def _write(book: Any, tab: Any, sheet: ListSheet) -> None:
    style = cache(lambda code: book.add_format({"num_format": code, "valign": "top"}))
    heading = book.add_format({"bold": True, "bottom": 1, "bg_color": "#E9ECEF"})
    _write_text(tab, 0, 0, sheet.title, book.add_format({"bold": True, "font_size": 13}))
    widths = {column: len(name) + 3 for column, name in enumerate(sheet.header)}
    for column, name in enumerate(sheet.header):
        _write_text(tab, _HEADER_ROW, column, name, heading)
    row = _HEADER_ROW
    for row, values in enumerate(sheet.rows, _HEADER_ROW + 1):
        if row > _LAST_ROW:
            raise Refusal("Die Liste hat mehr Zeilen, als Excel fasst. Bitte die Auswahl einschränken.")
        for column, value in enumerate(values):
            widths[column] = max(widths.get(column, 0), _write_value(tab, row, column, value, style))
    for column, width in widths.items():
        tab.set_column(column, column, min(width + 2, 60))
    tab.freeze_panes(_HEADER_ROW + 1, 0)
    tab.autofilter(_HEADER_ROW, 0, row, max(len(sheet.header) - 1, 0))
    tab.set_paper(9)
    tab.set_landscape()
    tab.fit_to_pages(1, 0)
    tab.repeat_rows(_HEADER_ROW)


def _write_value(tab: Any, row: int, column: int, value: Value, style: Any) -> int:
    """Write one cell, and give the width it needs."""
    if value is None or value == "":
        return 0
    if isinstance(value, bool):
        value = "ja" if value else "nein"
    if isinstance(value, Month | date):
        code = "mm\\/yyyy" if isinstance(value, Month) else "dd\\.mm\\.yyyy"
        code += " hh:mm" if isinstance(value, datetime) else ""
        tab.write_datetime(row, column, value.first_day if isinstance(value, Month) else value, style(code))
        return len(code)
    if isinstance(value, Decimal | int):
        places = min(len(f"{Decimal(value):f}".partition(".")[2]), 10)
        code = "0" if isinstance(value, int) else "#,##0." + "0" * places if places else "#,##0"
        tab.write_number(row, column, value, style(code))
        return len(german.number(value, places))
    _write_text(tab, row, column, str(value), style("@" if len(value) < 256 else "General"))
    return len(value)


def _write_text(tab: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _LONGEST_TEXT:
        text = text[: _LONGEST_TEXT - 10] + " [gekürzt]"
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own rich-text markup and writes it unescaped.
        text = text[: _LONGEST_TEXT - 1] + " "
    tab.write_string(row, column, text, style)

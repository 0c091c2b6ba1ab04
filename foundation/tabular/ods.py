"""OpenDocument spreadsheets. Repeated rows and cells are counted, and unfolded only within the limits."""

import re
from datetime import datetime, time

from lxml.etree import _Element as Element

from foundation.files import limits
from foundation.files.xml import parse_xml
from foundation.tabular.cells import (
    NOT_CALCULATED,
    Cell,
    Fault,
    Grid,
    Sheet,
    moment_cell,
    number_cell,
    text_cell,
)

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_TIME = re.compile(r"PT([01]?[0-9]|2[0-3])H([0-5]?[0-9])M([0-5]?[0-9])(\.[0-9]+)?S")


def read_ods(content: bytes) -> list[Sheet]:
    root = parse_xml(content)
    hidden_styles = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    grid = Grid()
    for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
        hidden_rows = _fill(grid, table)
        hidden = table.get(f"{_TABLE}style-name") in hidden_styles
        grid.close_sheet(table.get(f"{_TABLE}name", ""), hidden, hidden_rows)
    return grid.sheets


def _count(element: Element, attribute: str) -> int:
    count = int(element.get(attribute, "1"))
    if count < 1:
        raise ValueError(count)
    return count


def _fill(grid: Grid, table: Element) -> frozenset[int]:
    row, hidden, merges = 0, set(), []
    for line in table.iter(f"{_TABLE}table-row"):
        height, column = _count(line, f"{_TABLE}number-rows-repeated"), 0
        for cell in line:
            width = _count(cell, f"{_TABLE}number-columns-repeated")
            if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) is not None:
                if width * height > limits.MAX_CELLS:
                    raise limits.too_many("Zellen", limits.MAX_CELLS, f"Zeile {row + 1}")
                for step in range(width * height):
                    grid.put(row + step // width, column + step % width, value)
                if (span := _count(cell, f"{_TABLE}number-rows-spanned")) > 1:
                    merges.append((row, row + span - 1, column))
            column += width
        if line.get(f"{_TABLE}visibility", "visible") != "visible":
            hidden.add(row + 1)
        row += height
    for merge in merges:
        grid.merge_down(*merge)
    return frozenset(hidden)


def _value(cell: Element) -> Cell:
    if cell.get(_CALC_TYPE) == "error":
        return Fault.error(_paragraphs(cell))
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "currency" | "percentage":
            return number_cell(float(cell.get(f"{_OFFICE}value", "")))
        case "date":
            return moment_cell(datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")))
        case "time" if found := _TIME.fullmatch(cell.get(f"{_OFFICE}time-value", "")):
            return time(int(found[1]), int(found[2]), int(found[3]))
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
        case None if cell.get(f"{_TABLE}formula") and not len(cell):
            return NOT_CALCULATED
    return text_cell(_paragraphs(cell) or cell.get(f"{_OFFICE}string-value", ""))


def _paragraphs(cell: Element) -> str:
    return "\n".join(map(_inline, cell.iterfind(f"{_TEXT}p")))


def _inline(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(_count(element, f"{_TEXT}c"), 100)
    if element.tag in (f"{_TEXT}line-break", f"{_TEXT}tab"):
        return "\t" if element.tag == f"{_TEXT}tab" else "\n"
    return (element.text or "") + "".join(_inline(child) + (child.tail or "") for child in element)

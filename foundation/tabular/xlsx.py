"""xlsx, read from its XML: libraries hand back error cells and uncalculated formulas as empty ones."""

import posixpath
import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from lxml.etree import _Element as Element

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

WORKBOOK = "xl/workbook.xml"

_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|standard', re.IGNORECASE)
_DATE_FORMATS = {str(n) for n in (*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59))}
_TRUE = ("1", "true")


@dataclass(frozen=True)
class _Book:
    strings: dict[int, str | None]
    date_styles: set[str]
    epoch: datetime
    uncalculated: bool
    """Programs that write formulas without calculating them store 0 and ask for a calculation on loading."""


def read_xlsx(parts: dict[str, bytes]) -> list[Sheet]:
    workbook = parse_xml(parts[WORKBOOK])
    links = parse_xml(parts["xl/_rels/workbook.xml.rels"])
    paths = {link.get("Id"): _path(link) for link in links}
    kinds = {link.get("Type", "").rpartition("/")[2]: _path(link) for link in links}
    strings = parse_xml(parts[kinds["sharedStrings"]]) if "sharedStrings" in kinds else None
    mac = any(e.get("date1904") in _TRUE for e in workbook.iter("{*}workbookPr"))
    book = _Book(
        {} if strings is None else dict(enumerate(map(_text, strings.iterfind("{*}si")))),
        _date_styles(parse_xml(parts[kinds["styles"]])) if "styles" in kinds else set(),
        datetime(1904, 1, 1) if mac else datetime(1899, 12, 30),
        any(e.get("fullCalcOnLoad") in _TRUE for e in workbook.iter("{*}calcPr")),
    )
    grid = Grid()
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        link_id = {str(key).rpartition("}")[2]: str(value) for key, value in sheet.items()}["id"]
        hidden_rows = _fill(grid, parse_xml(parts.pop(paths[link_id])), book)
        grid.close_sheet(sheet.get("name", ""), sheet.get("state", "visible") != "visible", hidden_rows)
    return grid.sheets


def _path(link: Element) -> str:
    return posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/").lower()


def _text(item: Element) -> str | None:
    runs = [*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")]
    text = "".join(run.text or "" for run in runs)
    return text_cell(_ESCAPE.sub(lambda found: chr(int(found[1], 16) or 32), text))


def _date_styles(styles: Element) -> set[str]:
    dates = set(_DATE_FORMATS)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        is_date = re.search("[dmyhs]", _LITERAL.sub("", custom.get("formatCode", "")[:255]), re.IGNORECASE)
        (dates.add if is_date else dates.discard)(custom.get("numFmtId", ""))
    formats = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(index) for index, style in enumerate(formats) if style.get("numFmtId") in dates}


def _position(address: str) -> tuple[int, int]:
    found = _ADDRESS.fullmatch(address)
    if not found:
        raise ValueError(address)
    column = 0
    for letter in found[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(found[2]) - 1, column - 1


def _fill(grid: Grid, sheet: Element, book: _Book) -> frozenset[int]:
    hidden, row = set(), -1
    for line in sheet.iterfind("{*}sheetData/{*}row"):
        row, column = int(line.get("r") or row + 2) - 1, -1
        if line.get("hidden") in _TRUE:
            hidden.add(row + 1)
        for cell in line:
            address = cell.get("r")
            row, column = _position(address) if address else (row, column + 1)
            if len(cell):
                grid.put(row, column, _value(cell, book))
    for merge in sheet.iterfind("{*}mergeCells/{*}mergeCell"):
        start, _, end = merge.get("ref", "").partition(":")
        first, column = _position(start)
        grid.merge_down(first, _position(end or start)[0], column)
    return frozenset(hidden)


def _value(cell: Element, book: _Book) -> Cell:
    children = {child.tag.rpartition("}")[2]: child for child in cell}
    kind = cell.get("t", "n")
    if "is" in children:
        return _text(children["is"])
    stored = (children["v"].text or "") if "v" in children else None
    if "f" in children and (
        stored is None or (not stored and kind != "str") or (book.uncalculated and stored == "0")
    ):
        return NOT_CALCULATED
    if not stored:
        return None
    match kind:
        case "s":
            return book.strings[int(stored)]
        case "str" | "inlineStr":
            return text_cell(stored)
        case "b":
            return stored in _TRUE
        case "e":
            return Fault.error(stored)
        case "d":
            return moment_cell(datetime.fromisoformat(stored))
        case "n" if cell.get("s", "0") in book.date_styles:
            return _moment(float(stored), book.epoch)
        case "n":
            return number_cell(float(stored))
    raise ValueError(kind)


def _moment(days: float, epoch: datetime) -> Cell:
    if not 0 <= days < 2_900_000:
        return Fault("Die Zelle ist als Datum formatiert, enthält aber keines.")
    moment = epoch + timedelta(seconds=round(days * 86_400))
    return moment.time() if days < 1 else moment_cell(moment)

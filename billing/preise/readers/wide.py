"""The table of GENESIS-Online as it is shown on screen, with the months in columns or in rows."""

import re
from collections.abc import Sequence

from billing.preise.readers.collect import MONTH_NAMES, TRUNCATED, Collector, Key, base_in, is_year
from billing.preise.readers.grid import Grid, Line
from billing.preise.readers.model import Series
from foundation.errors import ReadError
from foundation.months import Month

_CODE = re.compile(r"[A-Z]{2}[0-9]{2}[A-Z]?-\S.*")
_TITLE = re.compile(r"(GENESIS-)?(Tabelle|Table): ?[0-9]{5}-[0-9]{4}")


def matches(grid: Grid) -> bool:
    """Workbooks lack the table's number, but end as the CSV does."""
    return any(_TITLE.match(line[0]) for line in grid.top) or (
        any(_is_end(line) for line in grid.lines) and any(_has_month(line) for line in grid.top)
    )


def read(grid: Grid) -> list[Series]:
    end = next((index for index, line in enumerate(grid.lines) if _is_end(line)), None)
    if end is None:
        raise ReadError.at(grid.lines[-1].place, f"Die Schlusslinie der Tabelle (____) fehlt. {TRUNCATED}")
    lines = grid.lines[:end]
    start = next((index for index, line in enumerate(lines) if _has_month(line)), 0)
    if not start:
        raise ReadError.at("", "Die Tabelle nennt keine Monate. Bitte eine Monatstabelle wählen.")
    found = Collector()
    if is_year(lines[start][0]):
        _months_in_rows(found, lines[:start], lines[start:])
    else:
        _months_in_columns(found, lines[: start - 1], lines[start - 1], lines[start], lines[start + 1 :])
    return found.finish()


def _is_end(line: Line) -> bool:
    return line[0].startswith("____")


def _has_month(line: Line) -> bool:
    return any(cell.lower() in MONTH_NAMES for cell in line.cells)


def _key(names: Sequence[str], title: str, place: str) -> Key | None:
    """The series that a row's or a column's headings name, or None for a rate of change."""
    own = " ".join(names)
    if re.search(r"\(%\)|in %|\((Prozent|percent)\)|Veränderung|Change on", own) or "%" in names:
        return None
    basis = base_in(own) or base_in(title)
    if not basis:
        raise ReadError.at(place, "Die Tabelle nennt kein eindeutiges Basisjahr (etwa 2021=100).")
    words = [name for name in names if name and name.replace(" ", "") != basis]
    codes = [word for word in words if _CODE.fullmatch(word)]
    label = ", ".join(word for word in words if word not in codes)
    return Key(" ".join(codes) or label, label, basis, title)


def _title(lines: Sequence[Line]) -> str:
    return " ".join(line[0] for line in lines if line[0])


def _months_in_columns(
    found: Collector, above: Sequence[Line], years: Line, names: Line, body: Sequence[Line]
) -> None:
    months: dict[int, Month | None] = {}
    year = ""
    for index, name in enumerate(names.cells):
        year = years[index] or year
        if name.lower() in MONTH_NAMES or (name and months):
            months[index] = found.month(names.place, year, name)
    first, width, title, section = min(months), max(months) + 2, _title(above), ""
    for line in body:
        if not any(line.cells[first:]):
            section = " ".join(line.cells)
        elif not any(line.cells[:first]) or len(line.cells) > width:
            found.fault(
                line.place, "Die Zeile passt nicht zum Tabellenkopf. Bitte als Flat-CSV herunterladen."
            )
        elif key := _key([section, *line.cells[:first]], title, line.place):
            for index, month in months.items():
                flag = "" if index + 1 in months else line[index + 1]
                found.add_published(f"{line.place} ({month})", key, month, line[index], flag)


def _months_in_rows(found: Collector, above: Sequence[Line], body: Sequence[Line]) -> None:
    heads = [line for line in above if any(line.cells[2:])]
    title = _title([line for line in above if not any(line.cells[2:])])
    keys: dict[int, Key | None] = {}
    names = [""] * len(heads)
    for index in range(2, max((len(head.cells) for head in heads), default=0)):
        own = [head[index] for head in heads]
        if any(own):  # An upper heading spans the columns to its right; a column without any holds flags.
            depth = next(level for level, name in enumerate(own) if name)
            names = names[:depth] + own[depth:]
            keys[index] = _key(names, title, heads[-1].place)
    year = ""
    for line in body:
        year = line[0] or year
        month = found.month(line.place, year, line[1])
        for index, key in keys.items():
            if key:
                flag = "" if index + 1 in keys else line[index + 1]
                found.add_published(line.place, key, month, line[index], flag)

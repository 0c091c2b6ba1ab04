"""The `csv-…` sheets of a Statistischer Bericht. Sheets with half-year prices are not read."""

from collections.abc import Sequence

from billing.preise.readers.collect import NO_VALUE, TRUNCATED, Collector, Key, base_in
from billing.preise.readers.grid import Grid, Line
from billing.preise.readers.model import Series
from foundation.errors import ReadError

_NEEDED = ("statistik", "masseinheit", "monat", "jahr", "indexwert")


def find_tables(grids: Sequence[Grid]) -> list[tuple[Grid, Line]]:
    return [(grid, header) for grid in grids if (header := grid.line_with(*_NEEDED))]


def read(tables: Sequence[tuple[Grid, Line]]) -> list[Series]:
    # Published editions do label a row wrongly now and then, which gives one month two values.
    found = Collector(drop_contradictions=True)
    for grid, header in tables:
        columns = header.columns()
        naming = [index for name, index in columns.items() if name not in (*_NEEDED, "systematik")]
        lines = grid.below(header)
        if not lines or not any(cell.startswith("Ende der Tabelle") for cell in lines[-1].cells):
            raise ReadError.at(grid.lines[-1].place, f"Die Zeile „Ende der Tabelle“ fehlt. {TRUNCATED}")
        for line in lines[:-1]:
            statistic, unit, month, year, value = (line.get(columns, name) for name in _NEEDED)
            code = line.get(columns, "systematik")
            label = ", ".join(line[index] for index in naming if line[index])
            key = Key("" if code in NO_VALUE else code, label, base_in(unit) or unit, statistic)
            found.add_published(line.place, key, found.month(line.place, year, month), value)
    return found.finish()


def is_lange_reihen(grids: Sequence[Grid]) -> bool:
    return len(grids) > 1 and any("Lange Reihen" in cell for line in grids[0].top for cell in line.cells)

"""The flat CSV of GENESIS-Online, one value a row: the layout since 2024 and the one before."""

import re
from collections.abc import Iterator

from billing.preise.readers.collect import TRUNCATED, Collector, Key, base_in
from billing.preise.readers.grid import Grid, Line
from billing.preise.readers.model import Series
from foundation.errors import ReadError

_DIMENSION = re.compile(r"([0-9]+)_(?:merkmal|variable)_code")
_MONTHS, _GERMANY = "MONAT", "DINSG"


def find_header(grid: Grid) -> Line | None:
    return grid.line_with("statistics_code") or grid.line_with("statistik_code")


def read(grid: Grid, header: Line) -> list[Series]:
    columns = header.columns()
    statistic = columns.get("statistics_label", columns.get("statistik_label"))
    year = columns.get("time", columns.get("zeit"))
    # A dimension has four columns: its code and label, then its attribute's. Their headings may repeat.
    dimensions = [index for name, index in columns.items() if _DIMENSION.fullmatch(name)]
    if statistic is None or year is None or not dimensions:
        raise ReadError.at(header.place, "Der Kopfzeile fehlen Spalten einer Flat-CSV-Datei von GENESIS.")
    if any(not header[index + 2].lower().endswith("_code") for index in dimensions):
        raise ReadError.at(
            header.place, "Die Spalten sind umgestellt. Bitte die Datei unverändert hochladen."
        )
    found = Collector()
    keys: dict[tuple[str, ...], Key] = {}
    lines = grid.below(header)
    for line in lines:
        attributes = {line[index]: (line[index + 2], line[index + 3]) for index in dimensions}
        if not all(line[columns[name]] for name in ("value_variable_code", "value") if name in columns):
            found.fault(line.place, f"Die Zeile bricht ab oder hat keinen Wert. {TRUNCATED}")
        elif _MONTHS not in attributes:
            raise ReadError.at(line.place, "Die Zeile nennt keinen Monat. Bitte eine Monatstabelle wählen.")
        else:
            month = found.month(line.place, line[year], attributes.pop(_MONTHS)[0].removeprefix(_MONTHS))
            code, label = _identity(attributes)
            for measure, basis, value, flag in _measures(header, columns, line):
                if not value:
                    found.fault(line.place, f"Der Wert fehlt. {TRUNCATED}")
                key = Key(code or measure, label or measure, basis, f"{line[statistic]}: {measure}")
                # The codes make the series; a label that is spelt another way must not split it.
                codes = (line.get(columns, "statistics_code") or line.get(columns, "statistik_code"), code)
                key = keys.setdefault(
                    (*codes, line.get(columns, "value_variable_code") or measure, basis), key
                )
                found.add_published(line.place, key, month, value, flag)
    if lines and grid.sheet.open_end:
        _check_last(header, lines[-1], columns)
    return found.finish()


def _identity(attributes: dict[str, tuple[str, str]]) -> tuple[str, str]:
    """`GP19-24` speaks for itself; a bare `08` is named with its dimension, as `DLAND=08`."""
    named = {name: pair for name, pair in sorted(attributes.items()) if name != _GERMANY and pair[0]}
    codes = (f"{name}={code}" if code.isdigit() else code for name, (code, _) in named.items())
    return " ".join(codes), ", ".join(label for _, label in named.values())


def _measures(header: Line, columns: dict[str, int], line: Line) -> Iterator[tuple[str, str, str, str]]:
    """Name, base, value and flag of each index in a row. Rates of change have no base and are skipped."""
    if "value" in columns:
        if basis := base_in(line.get(columns, "value_unit")):
            measure = line.get(columns, "value_variable_label")
            yield measure, basis, line.get(columns, "value"), line.get(columns, "value_q")
        return
    for index in columns.values():
        measure, _, unit = header[index].rpartition("__")
        if basis := base_in(unit):
            flag = line[index + 1] if header[index + 1].lower().endswith("_q") else ""
            yield measure.partition("__")[2].replace("_", " "), basis, line[index], flag


def _check_last(header: Line, last: Line, columns: dict[str, int]) -> None:
    """Without a closing line break the last cell may be cut: 98,7 would read as 98, and a flag be lost."""
    end = last[len(header.cells) - 1]
    has_figure = any(re.search(r"[0-9]", value) for _, _, value, _ in _measures(header, columns, last))
    if has_figure and (not end or re.fullmatch(r"[0-9]+[.,]?", end)):
        raise ReadError.at(last.place, f"Die letzte Zeile bricht ab. {TRUNCATED}")

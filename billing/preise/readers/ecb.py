"""The ECB's monthly mean of the dollar reference rate, as CSV or SDMX-ML."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from lxml import etree

from billing.preise.readers.collect import TRUNCATED, Collector, Key
from billing.preise.readers.grid import Grid, Line
from billing.preise.readers.model import USD_BASIS, USD_KEY, Series
from foundation import german
from foundation.errors import ReadError
from foundation.months import Month

_KEY = Key(USD_KEY, "Referenzkurs US-Dollar je Euro, Monatsmittel", USD_BASIS, "EZB")
_DIMENSIONS = ("FREQ", "CURRENCY", "CURRENCY_DENOM", "EXR_TYPE", "EXR_SUFFIX")
_KEY_IN_HEADING = re.compile(r"\((EXR(?:\.[A-Z0-9]+){5})\)")
# A German spreadsheet reads 1.08722 as 108722 and saves it so.
_LOWEST, _HIGHEST = Decimal("0.2"), Decimal(5)


class _Rate(NamedTuple):
    place: str
    key: str
    period: str
    value: str
    status: str


def find_header(grid: Grid) -> Line | None:
    portal = grid.line_with("date", "time period")
    if portal and any(_KEY_IN_HEADING.search(cell) for cell in portal.cells):
        return portal
    return grid.line_with("key", "time_period", "obs_value")


def read_csv(grid: Grid, header: Line) -> list[Series]:
    columns, lines = header.columns(), grid.below(header)
    if grid.sheet.open_end and lines:
        last = lines[-1]
        if len(last.raw) < len(header.cells) or len(last.raw) - 1 == columns.get("obs_value"):
            raise ReadError.at(last.place, f"Die letzte Zeile bricht ab. {TRUNCATED}")
    if "key" in columns:
        names = ("key", "time_period", "obs_value", "obs_status")
        return _collect(_Rate(line.place, *(line.get(columns, name) for name in names)) for line in lines)
    keys = {index: key[1] for index, cell in enumerate(header.cells) if (key := _KEY_IN_HEADING.search(cell))}
    return _collect(
        _Rate(line.place, key, line.get(columns, "date")[:7], line[index], "")
        for line in lines
        for index, key in keys.items()
    )


def is_sdmx(root: etree._Element) -> bool:
    return str(root.tag).endswith(("}GenericData", "}StructureSpecificData"))


def read_sdmx(root: etree._Element) -> list[Series]:
    return _collect(_sdmx_rates(root))


def _sdmx_rates(root: etree._Element) -> Iterator[_Rate]:
    for series in root.iter("{*}Series"):
        dimensions = _fields(series, "{*}SeriesKey/{*}Value")
        key = ".".join(["EXR", *(dimensions.get(name, "?") for name in _DIMENSIONS)])
        for observation in series.iterfind("{*}Obs"):
            fields = _fields(observation, "{*}Attributes/{*}Value")
            for tag, name in (("{*}ObsDimension", "TIME_PERIOD"), ("{*}ObsValue", "OBS_VALUE")):
                if (child := observation.find(tag)) is not None:
                    fields[name] = child.get("value", "")
            period, value, status = (
                fields.get(name, "") for name in ("TIME_PERIOD", "OBS_VALUE", "OBS_STATUS")
            )
            yield _Rate(f"Zeile {observation.sourceline}", key, period, value, status)


def _fields(element: etree._Element, path: str) -> dict[str, str]:
    """Structure-specific SDMX has attributes where generic SDMX has Value elements."""
    attributes = {str(name): str(value) for name, value in element.attrib.items()}
    return attributes | {child.get("id", ""): child.get("value", "") for child in element.iterfind(path)}


def _collect(rates: Iterable[_Rate]) -> list[Series]:
    found, keys = Collector(), set()
    for rate in rates:
        keys.add(rate.key)
        if not re.fullmatch(r"[A-Z0-9_]+(\.[A-Z0-9_?]+){2,}", rate.key):
            found.fault(rate.place, f"„{rate.key[:60]}“ ist kein Reihenschlüssel der EZB.")
        if rate.key != USD_KEY or rate.value == "NaN":
            continue
        try:
            found.add_published(rate.place, _KEY, Month.parse(rate.period), rate.value, rate.status)
        except ValueError as error:
            found.fault(rate.place, str(error))
    if keys and USD_KEY not in keys:
        raise ReadError.at(
            "",
            f"Die Datei enthält die Reihe {min(keys)[:60]}. Gebraucht wird {USD_KEY}, "
            "das Monatsmittel in US-Dollar je Euro, nicht Tages- oder Monatsendkurse.",
        )
    (series,) = found.finish()
    for month, observation in series.values.items():
        if not _LOWEST <= observation.value <= _HIGHEST:
            raise ReadError.at(
                str(month),
                f"{german.number(observation.value)} kann kein Kurs in US-Dollar je Euro sein. "
                "Bitte die Datei so hochladen, wie die EZB sie liefert.",
            )
    return [series]

"""Periods in days and Werktage (§§ 187, 188 and 193 BGB)."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import holidays

LAENDER = {
    "BW": "Baden-Württemberg",
    "BY": "Bayern",
    "BE": "Berlin",
    "BB": "Brandenburg",
    "HB": "Bremen",
    "HH": "Hamburg",
    "HE": "Hessen",
    "MV": "Mecklenburg-Vorpommern",
    "NI": "Niedersachsen",
    "NW": "Nordrhein-Westfalen",
    "RP": "Rheinland-Pfalz",
    "SL": "Saarland",
    "SN": "Sachsen",
    "ST": "Sachsen-Anhalt",
    "SH": "Schleswig-Holstein",
    "TH": "Thüringen",
}

_DAY = timedelta(days=1)
_SATURDAY = 5


@dataclass(frozen=True)
class Deadline:
    warn_by: date
    """The last day counted."""
    ends: date
    """The same, or the next working day where that is a Saturday, Sunday or holiday."""


@cache
def _holidays(land: str, year: int) -> frozenset[date]:
    return frozenset(holidays.country_holidays("DE", subdiv=land, years=year))


def is_werktag(day: date, land: str) -> bool:
    return day.weekday() <= _SATURDAY and day not in _holidays(land, day.year)


def _ending(last: date, land: str) -> Deadline:
    ends = last
    while ends.weekday() == _SATURDAY or not is_werktag(ends, land):
        ends += _DAY
    return Deadline(last, ends)


def days_after(received: date, days: int, land: str) -> Deadline:
    """The day of receipt does not count."""
    return _ending(received + days * _DAY, land)


def werktage_after(received: date, werktage: int, land: str) -> Deadline:
    """Saturday is a Werktag; Sundays and the Land's holidays are not."""
    day = received
    while werktage:
        day += _DAY
        werktage -= is_werktag(day, land)
    return _ending(day, land)

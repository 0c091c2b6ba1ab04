"""Gathers values into series, and all of a file's faults into one error."""

import re
from dataclasses import dataclass, field
from decimal import Decimal

from billing.preise.readers.model import Observation, Series
from foundation import german
from foundation.errors import Problem, ReadError
from foundation.months import Month

NO_VALUE = frozenset({"", "...", "…", ".", "-", "–", "x", "/"})
TRUNCATED = "Die Datei ist unvollständig. Bitte erneut herunterladen."

_MOST_PROBLEMS = 50
_PUBLISHED = re.compile(r"([+-]?[0-9]{1,9}(?:[.,][0-9]{1,20})?)(?: ?([pres]))?")
_BASE = re.compile(r"(?<![0-9])((?:19|20)[0-9]{2}) ?= ?100(?![0-9])")
_GERMAN = "januar februar märz april mai juni juli august september oktober november dezember"
_ENGLISH = "january february march april may june july august september october november december"
MONTH_NAMES = {name: n for names in (_GERMAN, _ENGLISH) for n, name in enumerate(names.split(), 1)}


def base_in(text: str) -> str:
    """`2021=100` out of `Index (2021 = 100)`; empty unless the text names exactly one base year."""
    years = set(_BASE.findall(text))
    return f"{years.pop()}=100" if len(years) == 1 else ""


def is_year(text: str) -> bool:
    return bool(re.fullmatch(r"(19|20|21)[0-9]{2}", text))


@dataclass(frozen=True)
class Key:
    code: str
    label: str
    basis: str
    statistic: str = ""


@dataclass
class Collector:
    drop_contradictions: bool = False
    """Leave out a month that has two values and note it, for a publication that nobody can mend."""
    _values: dict[Key, dict[Month, Observation]] = field(default_factory=dict)
    _dropped: dict[Key, dict[Month, str]] = field(default_factory=dict)
    _problems: list[Problem] = field(default_factory=list)

    def fault(self, place: str, cause: str) -> None:
        self._problems.append(Problem(place, cause))
        if len(self._problems) >= _MOST_PROBLEMS:
            raise ReadError([*self._problems, Problem("", "Weitere Fehler werden nicht aufgeführt.")])

    def month(self, place: str, year: str, month: str) -> Month | None:
        """From a year and a month's name or number."""
        try:
            return Month.parse(f"{MONTH_NAMES.get(month.lower(), month)}/{year}")
        except ValueError:
            self.fault(place, f"„{month[:20]} {year[:20]}“ ist kein Monat.")
            return None

    def add_published(self, place: str, key: Key, month: Month | None, text: str, flag: str = "") -> None:
        """A figure as statistics offices print it: comma or point, no thousands, maybe a flag behind it."""
        if text.lower() in NO_VALUE:
            self.add(place, key, month, None)
        elif found := _PUBLISHED.fullmatch(text):
            self.add(place, key, month, Decimal(found[1].replace(",", ".")), flag or found[2] or "")
        else:
            self.fault(place, f"„{text[:40]}“ ist weder eine Zahl noch ein Zeichen für einen fehlenden Wert.")

    def add(self, place: str, key: Key, month: Month | None, value: Decimal | None, flag: str = "") -> None:
        values = self._values.setdefault(key, {})
        if month is None or value is None:
            return
        what = f"{key.code or key.label} {month}".strip()
        if value <= 0:
            self.fault(
                place, f"Der Wert für {what} ist {german.number(value)}; er muss größer als null sein."
            )
        elif len(flag) > 3 or any(character.isdigit() for character in flag):
            self.fault(place, f"„{flag[:40]}“ ist kein Qualitätskennzeichen (etwa p, r oder e).")
        elif (first := values.setdefault(month, Observation(value, flag))).value != value:
            both = f"{german.number(first.value)} und {german.number(value)}"
            cause = f"Für {what} stehen zwei Werte in der Datei: {both}."
            if self.drop_contradictions:
                self._dropped.setdefault(key, {})[month] = f"{place}: {cause} Der Monat wurde ausgelassen."
            else:
                self.fault(place, cause)

    def finish(self) -> list[Series]:
        if self._problems:
            raise ReadError(self._problems)
        found = []
        for key, values in self._values.items():
            dropped = self._dropped.get(key, {})
            kept = {month: values[month] for month in sorted(values) if month not in dropped}
            found.append(Series(key.code, key.label, key.basis, kept, key.statistic, tuple(dropped.values())))
        if not any(series.values for series in found):
            raise ReadError.at("", "Die Datei enthält keine Monatswerte eines Index oder Preises.")
        return sorted(found, key=lambda series: (series.statistic, series.code, series.label, series.basis))

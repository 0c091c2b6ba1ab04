"""The Erstattung at the end of the contract, if prices change by a chosen percentage."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from billing.gleitung.klausel.calculation import compute
from billing.gleitung.klausel.model import Case, Result, Row
from foundation.errors import Refusal
from foundation.money import HUNDRED, ZERO, total


@dataclass(frozen=True)
class Forecast:
    change_percent: Decimal
    to_date: Result
    at_end: Result
    """Its last rows are the remaining quantities, in the month after the last one known."""

    @property
    def erstattung(self) -> Decimal:
        return self.at_end.erstattung

    @property
    def still_to_come(self) -> Decimal:
        return self.at_end.erstattung - self.to_date.erstattung


def remaining_quantities(result: Result, planned: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """By entry: the material quantity planned for the whole contract, less what has counted so far."""
    done = {key: total(line.counted for line in lines) for key, lines in result.rows_by_entry().items()}
    return {key: max(ZERO, quantity - done.get(key, ZERO)) for key, quantity in planned.items()}


def forecast(case: Case, remaining: Mapping[str, Decimal], change_percent: Decimal) -> Forecast:
    """Price open rows and `remaining` (material units, by entry) at each series' last value plus the change.

    The dollar rate stays at its last value. What remains counts in full, on top of what has counted: an
    entry's limit holds the quantity checked so far, and would cut off all of the future.
    """
    _check(case, remaining, change_percent)
    to_date = compute(replace(case, rechnung="abschlag"))
    rows = [line.row._replace(menge=None, stoffmenge=line.counted) for line in to_date.zeilen]
    known = {case.klausel.eroeffnung, *(row.monat for row in rows)}.union(*case.reihen.values())
    future = max(known).plus(1)
    rows += [Row(key, future, stoffmenge=quantity) for key, quantity in remaining.items() if quantity]
    months = {month for row in rows for month in (row.monat, row.soll_monat) if month}
    reihen = dict(case.reihen)
    for name, values in case.reihen.items():
        if values:
            growth = 1 if name == case.klausel.kursreihe else 1 + change_percent / HUNDRED
            reihen[name] = dict.fromkeys(months, values[max(values)] * growth) | dict(values)
    unlimited = {key: replace(entry, limit=None) for key, entry in case.verzeichnis.items()}
    at_end = compute(replace(case, verzeichnis=unlimited, reihen=reihen, leistungen=tuple(rows)))
    if at_end.open_rows:
        raise Refusal(f"{at_end.open_rows[0].entry.label}: Für eine Prognose fehlt jeder Preis oder Kurs.")
    return Forecast(change_percent, to_date, at_end)


def _check(case: Case, remaining: Mapping[str, Decimal], change_percent: Decimal) -> None:
    if not change_percent.is_finite() or change_percent <= -HUNDRED:
        raise Refusal("Die Preisänderung muss größer als −100 % sein.", field="change_percent")
    for key, quantity in remaining.items():
        if key not in case.verzeichnis:
            raise Refusal(f"Der Eintrag „{key}“ fehlt im Verzeichnis.")
        if quantity < 0:
            raise Refusal(f"{case.verzeichnis[key].label}: Die Restmenge darf nicht negativ sein.")

"""Base prices and the prices of a month (Richtlinie 225 no. 6.4, Formblatt 376-B nos. 3.1 to 3.4)."""

from decimal import Context, Decimal

from billing.gleitung.klausel.model import Base, Case, Entry, Series
from foundation.errors import Refusal
from foundation.money import ZERO, round_half_up
from foundation.months import Month

RATE_PLACES = 4
EXACT = Context(prec=80)
"""Wide enough that no product is rounded, and no quotient comes to lie on a false half."""


def base_of(case: Case, entry: Entry, indices: Series) -> Base:
    """Basiswert 2. A missing value for the Versand or the Eröffnung is refused on every invoice."""
    klausel = case.klausel
    places = klausel.nachkommastellen

    def index(month: Month | None, event: str) -> Decimal:
        assert month is not None
        if month not in indices:
            raise Refusal(f"{entry.label}: {missing(case, entry, month)} Es ist der Monat {event}.")
        return indices[month]

    if entry.treibstoff == "bunker" and entry.basiswert_2 is not None:
        return Base(entry, _padded(entry.basiswert_2, places), None, None, None)
    opening = index(klausel.eroeffnung, "der Eröffnung")
    if entry.basiswert_2 is not None:
        return Base(entry, _padded(entry.basiswert_2, places), None, None, opening)
    if entry.treibstoff == "bunker":
        return Base(entry, opening + (klausel.ebv or ZERO), None, None, opening)
    dispatch = index(klausel.versand, "des Versands")
    start = entry.marktpreis or entry.basiswert_1
    assert start is not None
    if entry.dichte:
        start = round_half_up(start / entry.dichte, places)
    return Base(entry, round_half_up(start * opening / dispatch, places), start, dispatch, opening)


def price_at(case: Case, base: Base, index: Decimal) -> Decimal:
    """Basiswert 3: the price of a month with that index."""
    klausel = case.klausel
    if base.entry.treibstoff == "bunker":
        return index + klausel.ebv if klausel.ebv and klausel.ebv_im_monatspreis else index
    assert base.index_eroeffnung is not None
    return round_half_up(base.basiswert * index / base.index_eroeffnung, klausel.nachkommastellen)


def indices_of(case: Case, reihe: str) -> Series:
    """The series itself, or under 376-B no. 3.3 its prices in €/t for the months that have a rate."""
    values = case.reihen[reihe]
    if case.klausel.kursreihe is None:
        return values
    rates = case.reihen[case.klausel.kursreihe]
    converted = {}
    for month in values.keys() & rates.keys():
        rate = round_half_up(rates[month], RATE_PLACES)
        converted[month] = rate and round_half_up(values[month] / rate, case.klausel.nachkommastellen)
        if not converted[month]:
            raise Refusal(f"Reihe „{reihe}“, {month}: Kurs oder Preis in €/t ist nach dem Runden null.")
    return converted


def missing(case: Case, entry: Entry, month: Month) -> str:
    """The sentence that names the series in which the month is lacking."""
    names = (entry.reihe, case.klausel.kursreihe)
    lacking = " und ".join(f"der Reihe „{name}“" for name in names if name and month not in case.reihen[name])
    return f"In {lacking} fehlt der Wert für {month} ({month.iso})."


def _padded(price: Decimal, places: int) -> Decimal:
    """An agreed price keeps every digit, and shows at least as many as the computed ones."""
    rounded = round_half_up(price, places)
    return rounded if rounded == price else price

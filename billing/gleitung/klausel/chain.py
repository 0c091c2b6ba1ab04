"""Continues an ended or rebased series with its successor, so that no ratio spans two base years."""

from decimal import Decimal, localcontext

from billing.gleitung.klausel.model import Series
from billing.gleitung.klausel.prices import EXACT
from foundation.errors import Refusal
from foundation.german import number
from foundation.money import round_half_up
from foundation.months import Month

PLACES = 10


def chain(old: Series, new: Series, link: Month) -> dict[Month, Decimal]:
    """The old values up to the link month; after it new(m) × old(link) / new(link), to 10 places."""
    for name, series in (("bisherigen", old), ("neuen", new)):
        if series.get(link, 0) <= 0:
            raise Refusal(f"In der {name} Reihe fehlt der Wert für den Verkettungsmonat {link}.")
    values = {month: value for month, value in old.items() if month <= link}
    with localcontext(EXACT):
        for month, value in new.items():
            if month > link:
                values[month] = round_half_up(value * old[link] / new[link], PLACES)
    return dict(sorted(values.items()))


def latest_link(old: Series, new: Series) -> Month | None:
    """The last month that both series have."""
    return max(old.keys() & new.keys(), default=None)


def chain_note(old_name: str, new_name: str, old: Series, new: Series, link: Month) -> str:
    """What the statement says about a chained series."""
    return (
        f"Die Reihe „{old_name}“ wird nach {link} mit der Reihe „{new_name}“ fortgeführt: neuer Wert × "
        f"{number(old[link])} ÷ {number(new[link])}, auf {PLACES} Nachkommastellen gerundet."
    )

"""Basiswert 1 (Richtlinie 225 no. 6.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from foundation.errors import Refusal
from foundation.german import number
from foundation.money import round_half_up, total

FEWEST_SUPPLIERS = 3


@dataclass(frozen=True)
class Quote:
    source: str
    """The supplier, or the comparable tender."""
    price: Decimal


@dataclass(frozen=True)
class Basiswert:
    value: Decimal
    text: str
    """How it came about, for the Vergabevermerk."""


def from_quotes(quotes: Sequence[Quote], places: int = 2) -> Basiswert:
    """The arithmetic mean of the prices of at least three different suppliers."""
    if len(quotes) < FEWEST_SUPPLIERS:
        raise Refusal(f"Der Basiswert 1 braucht die Preise von mindestens {FEWEST_SUPPLIERS} Lieferanten.")
    value, formula = _mean(quotes, places)
    return Basiswert(value, f"Mittel der Lieferantenpreise: {formula}.")


def from_tenders(prices: Sequence[Quote], reason: str, places: int = 2) -> Basiswert:
    """The mean of comparable tenders, where suppliers would give no usable prices."""
    if not reason.strip():
        raise Refusal("Bitte begründen, warum keine Lieferantenpreise zugrunde liegen.", field="reason")
    if not prices:
        raise Refusal("Bitte den Preis mindestens einer vergleichbaren Ausschreibung angeben.")
    value, formula = _mean(prices, places)
    return Basiswert(value, f"Aus vergleichbaren Ausschreibungen: {formula}. Grund: {reason.strip()}")


def check_quotes(quotes: Sequence[Quote]) -> None:
    seen = set()
    for quote in quotes:
        source = " ".join(quote.source.casefold().split())
        if not source:
            raise Refusal("Zu jedem Preis gehört die Angabe, von wem er stammt.")
        if source in seen:
            raise Refusal(f"„{quote.source}“ ist mehrfach genannt.")
        if quote.price <= 0:
            raise Refusal(f"Der Preis von „{quote.source}“ muss größer als null sein.")
        seen.add(source)


def _mean(quotes: Sequence[Quote], places: int) -> tuple[Decimal, str]:
    check_quotes(quotes)
    value = round_half_up(total(quote.price for quote in quotes) / len(quotes), places)
    prices = " + ".join(number(quote.price, 2) for quote in quotes)
    return value, f"({prices}) ÷ {len(quotes)} = {number(value, places)}"

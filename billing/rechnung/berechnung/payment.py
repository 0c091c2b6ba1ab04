"""What depends on the day of payment: Skonto and Bauabzugsteuer."""

from dataclasses import dataclass
from decimal import Decimal

from billing.rechnung.berechnung.model import Result, Tax
from foundation.money import ZERO, percent_of

BAUABZUG_PROZENT = Decimal(15)
BAUABZUG_FREIGRENZE = Decimal(5000)


@dataclass(frozen=True)
class Split:
    """The three parts that together settle an amount."""

    ueberweisung: Decimal
    skonto: Decimal = ZERO
    bauabzugsteuer: Decimal = ZERO

    @property
    def total(self) -> Decimal:
        return self.ueberweisung + self.skonto + self.bauabzugsteuer


def gegenleistung(payment: Decimal, tax: Tax) -> Decimal:
    """§ 48 Abs. 3 EStG: the payment including VAT, also where the authority owes that VAT itself."""
    return payment + percent_of(payment, tax.ust_prozent) if tax.steuerschuldumkehr else payment


def bauabzugsteuer(payment: Decimal, tax: Tax) -> Decimal:
    return percent_of(gegenleistung(max(payment, ZERO), tax), BAUABZUG_PROZENT)


def split(amount: Decimal, skonto: Decimal, tax: Tax, *, withhold: bool) -> Split:
    skonto = min(skonto, max(amount, ZERO))
    withheld = bauabzugsteuer(amount - skonto, tax) if withhold else ZERO
    return Split(amount - skonto - withheld, skonto, withheld)


def conditions(result: Result) -> list[tuple[str, Split]]:
    """What is to be transferred in each case that the day of payment can bring."""
    if result.zahlbetrag <= 0:
        return []
    timing = [("Innerhalb der Skontofrist, ", result.skonto), ("Nach der Skontofrist, ", ZERO)]
    return [
        (
            f"{when}{'ohne' if withhold else 'mit'} Freistellung vom Steuerabzug",
            split(result.zahlbetrag, skonto, result.steuer, withhold=withhold),
        )
        for when, skonto in (timing if result.skonto else [("", ZERO)])
        for withhold in (False, True)
    ]

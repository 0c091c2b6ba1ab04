"""The value of a contract's work: Hauptauftrag and Nachträge, less the Nachlass."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from contracts.vertrag.lv.model import Art, Lv
from contracts.vertrag.lv.sums import Level, LvSum, billed_sum, lv_sum
from foundation.money import HUNDRED, ZERO, cents, percent_of, total


@dataclass(frozen=True)
class Nachlass:
    prozent: Decimal = ZERO
    auf_nachtraege: bool = True
    auf_stundenlohn: bool = True


@dataclass(frozen=True)
class Part:
    """The Hauptauftrag or one Nachtrag."""

    titel: str
    lv: Lv
    nachtrag: bool = False


@dataclass(frozen=True)
class Leistung:
    parts: tuple[tuple[Part, LvSum], ...]
    betraege: Mapping[str, Decimal]
    """Quantity × unit price, by OZ."""
    nach_nachlass: Mapping[str, Decimal]
    """Each OZ's share after every discount. For the Bagatelle; the total does not add these up."""
    summe: Decimal
    nachlass_basis: Decimal
    nachlass: Decimal

    @property
    def netto(self) -> Decimal:
        return self.summe - self.nachlass


def _factors(lv: Lv, sums: LvSum) -> dict[Level, Decimal]:
    """What the discounts and lump sums at and above each level make of one euro."""
    own: dict[Level, Decimal] = {}
    for step in sums.adjustments:
        if step.basis:
            own[step.abschnitt] = own.get(step.abschnitt, 1) * (step.basis + step.betrag) / step.basis
    factors: dict[Level, Decimal] = {None: own.get(None, Decimal(1))}
    for section in lv.abschnitte:
        factors[section.oz] = factors[section.parent] * own.get(section.oz, 1)
    return factors


def leistung(
    parts: Sequence[Part], nachlass: Nachlass, mengen: Mapping[str, Decimal] | None = None
) -> Leistung:
    """As ordered, or with these quantities by OZ."""
    summed = tuple(
        (part, lv_sum(part.lv) if mengen is None else billed_sum(part.lv, mengen)) for part in parts
    )
    basis, after = ZERO, {}
    for part, sums in summed:
        granted = nachlass.auf_nachtraege or not part.nachtrag
        basis += (sums.net or ZERO) if granted else ZERO
        factors = _factors(part.lv, sums)
        for position in part.lv.positionen:
            if position.oz not in sums.positionen:
                continue
            amount = sums.positionen[position.oz] * factors[position.abschnitt]
            if granted and position.art is Art.STUNDENLOHN and not nachlass.auf_stundenlohn:
                basis -= cents(amount)
            elif granted:
                amount = amount * (HUNDRED - nachlass.prozent) / HUNDRED
            after[position.oz] = cents(amount)
    return Leistung(
        parts=summed,
        betraege={oz: amount for _, sums in summed for oz, amount in sums.positionen.items()},
        nach_nachlass=after,
        summe=total(sums.net or ZERO for _, sums in summed),
        nachlass_basis=basis,
        nachlass=percent_of(basis, nachlass.prozent),
    )

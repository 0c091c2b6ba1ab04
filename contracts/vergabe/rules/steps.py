"""A bid's way from its prices to its points, line by line."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from contracts.vergabe.rules.bids import Tender, scored_sum
from contracts.vergabe.rules.scoring import Score
from contracts.vertrag.lv.model import Art
from foundation.german import euro, number
from foundation.money import ZERO, total


@dataclass(frozen=True)
class Step:
    label: str
    amount: Decimal
    detail: str = ""


def steps(tender: Tender, result: Score) -> Iterator[Step]:
    """Amounts that add up to the Wertungssumme; none for a bid that could not be summed."""
    lv = result.scored
    if lv is None:
        return
    counted = scored_sum(tender, lv, [result.chosen])
    ways = [way for choice in tender.choices for way in choice]
    every_way = scored_sum(tender, lv, ways).positionen if ways else {}
    rest = dict(counted.positionen)
    parts = []
    for choice in tender.choices:
        offered = (
            f"OZ {' + '.join(way)}: {euro(total(every_way.get(oz, ZERO) for oz in way))}" for way in choice
        )
        way = next(way for way in choice if way[0] in result.chosen)
        label = f"Günstigste von Grund- und Wahlausführung: OZ {' + '.join(way)}"
        parts.append(Step(label, total(rest.pop(oz, ZERO) for oz in way), "; ".join(offered)))
    if gaps := [oz for oz in result.missing if oz in rest]:
        parts.append(Step("Fehlende Preise, mit dem höchsten Wettbewerbspreis", total(map(rest.pop, gaps))))
    if bedarf := [p.oz for p in lv.positionen if p.art is Art.BEDARF and p.oz in rest]:
        parts.append(Step("Bedarfspositionen", total(map(rest.pop, bedarf))))
    yield Step("Positionen, soweit nicht unten genannt" if parts else "Positionen", total(rest.values()))
    yield from parts
    yield from (Step(each.label, each.betrag, f"auf {euro(each.basis)}") for each in counted.adjustments)
    if result.bid.lohngleitung:
        yield Step("Erstattungsbetrag der Lohngleitklausel", result.bid.lohngleitung)


def points_formula(result: Score, lowest: Decimal) -> str:
    if result.points is None or result.wertungssumme is None:
        return ""
    if result.wertungssumme >= 2 * lowest:
        return f"Mindestens das Doppelte von {euro(lowest)}: 0 Punkte"
    formula = f"10 × (2 × {euro(lowest)} − {euro(result.wertungssumme)}) ÷ {euro(lowest)}"
    return f"{formula} = {number(result.points, 3)} Punkte"

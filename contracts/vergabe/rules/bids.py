"""A bid's prices in the tender's LV, and the sum with which the bid is scored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.sums import LvSum, lv_sum
from foundation.errors import Refusal
from foundation.money import ZERO

Choice = Sequence[Sequence[str]]
"""Ways to do one job, each a list of OZ: the Grundpositionen first, then each Wahl."""


@dataclass(frozen=True)
class Bid:
    bieter: str
    lv: Lv
    lohngleitung: Decimal = ZERO
    """The amount that the Lohngleitklausel is expected to refund."""


@dataclass(frozen=True)
class Tender:
    lv: Lv
    choices: Sequence[Choice] = ()
    """A Wahlposition that no choice names is not scored."""
    minor: frozenset[str] = frozenset()
    """The OZ of the unwesentliche Positionen, whose price may be missing."""
    with_bedarf: bool = True

    def __post_init__(self) -> None:
        offered = [oz for choice in self.choices for way in choice for oz in way]
        known = {position.oz for position in self.lv.positionen if not position.entfaellt}
        if unknown := sorted({*offered, *self.minor} - known):
            raise Refusal(f"Die OZ {', '.join(unknown)} fehlt im LV der Ausschreibung.")
        if len(set(offered)) < len(offered) or not all(choice and all(choice) for choice in self.choices):
            raise Refusal("Jede Grund- oder Wahlausführung braucht eigene Positionen.")


def priced(tender: Lv, bid: Bid) -> Lv:
    """The tender's texts and quantities with the bid's prices and discounts: the LV of the contract."""
    prices = {position.oz: position for position in bid.lv.positionen}
    if unknown := sorted(prices.keys() - {position.oz for position in tender.positionen}):
        raise Refusal(
            f"Angebot „{bid.bieter}“: Die OZ {', '.join(unknown[:10])} fehlt im LV der Ausschreibung."
        )
    sections = {section.oz: section for section in bid.lv.abschnitte}
    return replace(
        tender,
        positionen=tuple(_priced_position(p, prices.get(p.oz)) for p in tender.positionen),
        abschnitte=tuple(
            _priced_section(s, sections.get(s.oz, LvSection("", ""))) for s in tender.abschnitte
        ),
        bieter=bid.bieter,
        nachlass_prozent=bid.lv.nachlass_prozent,
        nachlass_betrag=bid.lv.nachlass_betrag,
        pauschale=bid.lv.pauschale,
        summe_laut_datei=bid.lv.summe_laut_datei,
    )


def _priced_position(asked: LvPosition, offered: LvPosition | None) -> LvPosition:
    offered = offered or LvPosition(asked.oz, "", None, "", None)
    return replace(
        asked,
        menge=offered.menge if asked.menge is None else asked.menge,
        ep=offered.ep,
        nachlass_prozent=offered.nachlass_prozent,
        zuschlag_prozent=offered.zuschlag_prozent,
        betrag_laut_datei=offered.betrag_laut_datei,
    )


def _priced_section(asked: LvSection, offered: LvSection) -> LvSection:
    return replace(
        asked,
        nachlass_prozent=offered.nachlass_prozent,
        nachlass_betrag=offered.nachlass_betrag,
        pauschale=offered.pauschale,
    )


def unpriced(tender: Tender, lv: Lv) -> tuple[str, ...]:
    """The scored positions, of every way, that have no price."""
    return scored_sum(tender, lv, [way for choice in tender.choices for way in choice]).ohne_preis


def cheapest(tender: Tender, lv: Lv) -> tuple[Decimal, tuple[str, ...]]:
    """The net sum after Nachlass with the cheapest way of each choice, and the OZ of those ways."""

    def net(ways: Sequence[Sequence[str]]) -> Decimal:
        return scored_sum(tender, lv, ways).net or ZERO

    ways = [choice[0] for choice in tender.choices]
    for place, choice in enumerate(tender.choices):
        sums = [net([*ways[:place], way, *ways[place + 1 :]]) for way in choice]
        ways[place] = choice[sums.index(min(sums))]
    return net(ways), tuple(oz for way in ways for oz in way)


def scored_sum(tender: Tender, lv: Lv, ways: Sequence[Sequence[str]]) -> LvSum:
    """The sum with these Grund- or Wahlausführungen, and with Bedarf if the tender scores it."""
    optional = {oz for choice in tender.choices for way in choice for oz in way}
    chosen = {oz for way in ways for oz in way}
    in_sum: dict[str | None, bool] = {}
    for section in lv.abschnitte:
        in_sum[section.oz] = section.in_summe and in_sum.get(section.parent, True)

    def counts(position: LvPosition) -> bool:
        if position.oz in optional:
            return position.oz in chosen
        if position.art is Art.BEDARF:
            return tender.with_bedarf
        return position.in_summe and in_sum.get(position.abschnitt, True)

    positions = tuple(
        p if counts(p) == p.in_summe else replace(p, in_summe=not p.in_summe) for p in lv.positionen
    )
    # A section's lump sum or discount counts only if something below it does.
    used = {position.abschnitt for position in positions if position.in_summe}
    for section in reversed(lv.abschnitte):
        if section.oz in used:
            used.add(section.parent)
    sections = tuple(replace(section, in_summe=section.oz in used) for section in lv.abschnitte)
    return lv_sum(replace(lv, positionen=positions, abschnitte=sections))

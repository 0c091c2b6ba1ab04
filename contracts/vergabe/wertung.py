"""The stored bids, scored."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from contracts.vergabe.models import Angebot, Stoff, Vergabe
from contracts.vergabe.rules.bids import Bid, Tender
from contracts.vergabe.rules.scoring import Score, score
from contracts.vergabe.rules.steps import Step, points_formula, steps
from contracts.vertrag.lv.model import Art
from foundation.errors import Refusal
from foundation.money import ZERO


@dataclass(frozen=True)
class Result:
    angebot: Angebot
    score: Score
    steps: Sequence[Step] = ()
    formula: str = ""

    @property
    def without_quantity(self) -> list[str]:
        """Priced positions whose open quantity the bid leaves open too, so that they add nothing."""
        priced = (p for p in self.angebot.lv.positionen if p.ep and p.in_summe and not p.entfaellt)
        return [p.oz for p in priced if p.menge is None and p.betrag_laut_datei is None]

    @property
    def stoffpreise(self) -> list[tuple[Stoff, Decimal | None]]:
        vergabe = self.angebot.vergabe
        asked = vergabe.stoffe.all() if vergabe.klausel == Vergabe.Klausel.FB_225A else ()
        return [(stoff, self.angebot.stoffpreis(stoff)) for stoff in asked]


def tender(vergabe: Vergabe) -> Tender:
    return Tender(vergabe.lv, vergabe.wahlgruppen, frozenset(vergabe.unwesentlich), vergabe.mit_bedarf)


def _bid(angebot: Angebot) -> Bid:
    return Bid(angebot.bieter, angebot.lv, angebot.lohngleitung)


def results(vergabe: Vergabe) -> list[Result]:
    """By rank. A bid that was excluded for another reason comes last and sets no price for the others."""
    rules, angebote = (
        tender(vergabe),
        {each.bieter: each for each in vergabe.angebote.select_related("document")},
    )
    scores = score(rules, [_bid(each) for each in angebote.values() if not each.ausschluss])
    lowest = next((each.wertungssumme for each in scores if each.rank == 1), None) or ZERO
    return [
        Result(angebote[each.bid.bieter], each, list(steps(rules, each)), points_formula(each, lowest))
        for each in scores
    ] + [
        Result(each, Score(_bid(each), excluded=True, note=f"Ausgeschlossen: {each.ausschluss}"))
        for each in angebote.values()
        if each.ausschluss
    ]


def ungrouped(vergabe: Vergabe) -> list[str]:
    """The Wahlpositionen that are not scored, because no Grundposition is named for them."""
    grouped = {oz for choice in vergabe.wahlgruppen for way in choice for oz in way}
    return [
        p.oz for p in vergabe.lv.positionen if p.art is Art.WAHL and not p.entfaellt and p.oz not in grouped
    ]


def context(vergabe: Vergabe) -> dict[str, object]:
    """What the page and the PDF show of the bids. Where scoring is impossible, `obstacle` says why."""
    try:
        found, obstacle = results(vergabe), ""
    except Refusal as refusal:
        found, obstacle = [Result(each, Score(_bid(each))) for each in vergabe.angebote.all()], str(refusal)
    return {"vergabe": vergabe, "results": found, "obstacle": obstacle, "ungrouped": ungrouped(vergabe)}

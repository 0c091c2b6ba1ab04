"""The price scoring of bids (contract notice 700822-2022 in the Official Journal, section II.2.14)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from contracts.vergabe.rules.bids import Bid, Tender, cheapest, priced, unpriced
from contracts.vertrag.lv.model import Art, Lv
from foundation.errors import Refusal
from foundation.german import euro
from foundation.money import ZERO, cents, round_half_up

BEST = Decimal(10)


@dataclass(frozen=True)
class Score:
    bid: Bid
    missing: tuple[str, ...] = ()
    """The OZ without a price."""
    chosen: tuple[str, ...] = ()
    """The OZ of the cheapest Grund- or Wahlpositionen."""
    wertungssumme: Decimal | None = None
    rank: int | None = None
    points: Decimal | None = None
    excluded: bool = False
    note: str = ""
    scored: Lv | None = None
    """The LV as it was scored: with the highest price bid in each gap."""


def points(wertungssumme: Decimal, lowest: Decimal) -> Decimal:
    """The lowest sum gets 10 points, twice that or more gets none, linear between, to three places."""
    if lowest <= 0:
        raise Refusal("Die niedrigste Wertungssumme muss größer als null sein.")
    return round_half_up(max(ZERO, BEST * (2 * lowest - wertungssumme) / lowest), 3)


def score(tender: Tender, bids: Sequence[Bid]) -> list[Score]:
    """The bids by rank, the excluded ones last. Equal sums share a rank.

    All bids are ranked twice: with 0 € for each missing price, and with the highest price bid for it.
    A bid with a gap whose rank differs is out. Any other is scored with the highest price.
    """
    lvs = [priced(tender.lv, bid) for bid in bids]
    highest = _highest_prices(lvs)
    scores, at_zero, at_highest = [], {}, {}
    for number, (bid, lv) in enumerate(zip(bids, lvs, strict=True)):
        missing = unpriced(tender, lv)
        if major := [oz for oz in missing if oz not in tender.minor]:
            note = f"Ausgeschlossen: Es fehlt der Preis einer wesentlichen Position ({_listed(major)})."
            scores.append(Score(bid, missing, excluded=True, note=note))
            continue
        if nowhere := [oz for oz in missing if oz not in highest]:
            raise Refusal(f"Kein Angebot nennt einen Preis für {_listed(nowhere)}.")
        scored = filled(lv, {oz: highest[oz] for oz in missing})
        net, chosen = cheapest(tender, scored)
        low = cheapest(tender, filled(lv, dict.fromkeys(missing, ZERO)))[0] if missing else net
        at_zero[number], at_highest[number] = cents(low + bid.lohngleitung), cents(net + bid.lohngleitung)
        scores.append(Score(bid, missing, chosen, at_highest[number], scored=scored))
    for number, low in at_zero.items():
        if scores[number].missing:
            ranks = _rank(low, at_zero.values()), _rank(at_highest[number], at_highest.values())
            scores[number] = _with_gap(scores[number], low, at_highest[number], *ranks)
    sums = {number: value for number, value in at_highest.items() if not scores[number].excluded}
    for number, value in sums.items():
        rank, earned = _rank(value, sums.values()), points(value, min(sums.values()))
        scores[number] = replace(scores[number], rank=rank, points=earned)
    return sorted(scores, key=lambda result: result.rank or len(scores) + 1)


def _rank(value: Decimal, among: Collection[Decimal]) -> int:
    return 1 + sum(other < value for other in among)


def _with_gap(result: Score, low: Decimal, high: Decimal, first_rank: int, second_rank: int) -> Score:
    excluded = first_rank != second_rank
    outcome = "Ausgeschlossen, weil sich der Rang ändert." if excluded else "Gewertet mit dem höchsten Preis."
    note = (
        f"Ohne Preis: {_listed(result.missing)}. Mit {euro(ZERO)} Rang {first_rank} ({euro(low)}), "
        f"mit dem höchsten Wettbewerbspreis Rang {second_rank} ({euro(high)}). {outcome}"
    )
    return replace(result, excluded=excluded, note=note)


def _highest_prices(lvs: Sequence[Lv]) -> dict[str, Decimal]:
    """By OZ. The price of a Zuschlag is its percentage."""
    highest: dict[str, Decimal] = {}
    for lv in lvs:
        for position in lv.positionen:
            price = position.zuschlag_prozent if position.art is Art.ZUSCHLAG else position.ep
            if price is not None:
                highest[position.oz] = max(price, highest.get(position.oz, price))
    return highest


def filled(lv: Lv, prices: Mapping[str, Decimal]) -> Lv:
    """With these prices by OZ."""
    positions = []
    for position in lv.positionen:
        if position.oz not in prices:
            positions.append(position)
        elif position.art is Art.ZUSCHLAG:
            positions.append(replace(position, zuschlag_prozent=prices[position.oz]))
        else:
            positions.append(replace(position, ep=prices[position.oz]))
    return replace(lv, positionen=tuple(positions))


def _listed(keys: Sequence[str]) -> str:
    return f"OZ {', '.join(keys[:10])}{' und weitere' * (len(keys) > 10)}"

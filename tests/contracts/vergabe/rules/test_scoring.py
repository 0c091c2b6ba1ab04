from dataclasses import replace
from decimal import Decimal

import pytest

from contracts.vergabe.rules.bids import Bid, Tender
from contracts.vergabe.rules.scoring import points, score
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from foundation.errors import Refusal


def position(oz, ep=None, **more):
    return LvPosition(oz, "Leistung", Decimal(10), "m", None if ep is None else Decimal(ep), **more)


def bid(name, **prices):
    return Bid(name, Lv(tuple(replace(position(oz, ep), menge=None) for oz, ep in prices.items())))


TENDER = Tender(Lv((position("a", 999), position("b", 999))), minor=frozenset("b"))


def outcome(*bids):
    return [(s.bid.bieter, s.rank, s.wertungssumme, s.points) for s in score(TENDER, bids)]


@pytest.mark.parametrize(
    ("amount", "earned"), [(300, "10.000"), (400, "6.667"), (600, "0.000"), (900, "0.000")]
)
def test_points_fall_to_zero_at_twice_the_lowest(amount, earned):
    assert str(points(Decimal(amount), Decimal(300))) == earned


def test_equal_sums_share_a_rank():
    bids = bid("C", a=14, b=1), bid("A", a=9, b=1), bid("B", a=8, b=2)
    assert outcome(*bids) == [("A", 1, 100, 10), ("B", 1, 100, 10), ("C", 3, 150, 5)]


def test_a_gap_that_keeps_the_rank_is_scored_with_the_highest_price():
    bids = bid("A", a=7, b=None), bid("B", a=11, b=1), bid("C", a=12, b=3)
    assert outcome(*bids) == [("A", 1, 100, 10), ("B", 2, 120, 8), ("C", 3, 150, 5)]


def test_a_gap_that_changes_the_rank_excludes_and_sets_no_standard():
    bids = bid("A", a=9), bid("B", a=9, b=1), bid("C", a=12, b=3)
    assert outcome(*bids) == [("B", 1, 100, 10), ("C", 2, 150, 5), ("A", None, 120, None)]
    assert "Rang 1 (90,00" in score(TENDER, bids)[-1].note


def test_a_missing_major_price_excludes_but_a_price_of_zero_is_a_price():
    assert outcome(bid("A", b=1), bid("B", a=0, b=5)) == [("B", 1, 50, 10), ("A", None, None, None)]


def test_the_wertungssumme_takes_nachlass_lohngleitung_bedarf_and_the_cheapest_way():
    wahl = position("w", art=Art.WAHL, in_summe=False, abschnitt="2")
    bedarf = position("b", art=Art.BEDARF, in_summe=False)
    lv = Lv((position("a"), position("g"), wahl, bedarf), (LvSection("2", "Wahl", in_summe=False),))
    tender = Tender(lv, choices=[[["g"], ["w"]]])
    offer = bid("A", a=100, g=50, w=40, b=10)
    offer = Bid("A", replace(offer.lv, nachlass_prozent=Decimal(2)), lohngleitung=Decimal(7))
    [result] = score(tender, [offer])
    assert (result.wertungssumme, result.chosen) == (1477, ("w",))
    assert score(replace(tender, with_bedarf=False), [offer])[0].wertungssumme == 1379


@pytest.mark.parametrize(
    ("offer", "message"),
    [(bid("A", a=1, b=1, z=1), "OZ z fehlt im LV"), (bid("A", a=1), "Kein Angebot nennt")],
)
def test_bids_that_cannot_be_compared_are_refused(offer, message):
    with pytest.raises(Refusal, match=message):
        score(TENDER, [offer])

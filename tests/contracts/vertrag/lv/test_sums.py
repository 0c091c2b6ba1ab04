from dataclasses import replace
from decimal import Decimal as D

from hypothesis import given
from hypothesis import strategies as st

from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.sums import billed_sum, lv_sum


def position(oz, menge, ep, **more):
    section = oz.rpartition(".")[0] or None
    return LvPosition(oz, "", menge and D(menge), "m", ep and D(ep), abschnitt=section, **more)


LV = Lv(
    (
        position("1.1", "10", "100", nachlass_prozent=D(10)),
        position("1.2", "5", "20", art=Art.BEDARF, in_summe=False),
        position("1.3", None, None, art=Art.ZUSCHLAG, zuschlag_prozent=D(10), zuschlag_basis=("1.1", "1.2")),
        position("2.1.1", "4", "250"),
        position("3.1", "2", "300", art=Art.WAHL, in_summe=False),
    ),
    (
        LvSection("1", "", nachlass_betrag=D(90)),
        LvSection("2", "", nachlass_prozent=D("2.5")),
        LvSection("2.1", "", "2", pauschale=D(800)),
        LvSection("3", "", pauschale=D(500), in_summe=False),
    ),
    nachlass_prozent=D(5),
)


def test_each_adjustment_is_a_labelled_step():
    result = lv_sum(LV)
    assert result.positionen == {"1.1": 900, "1.3": 90, "2.1.1": 1000}
    assert result.abschnitte == {"1": 900, "2": 780, "2.1": 800, "3": 0}
    assert [(step.label, step.betrag) for step in result.adjustments] == [
        ("Nachlass auf Abschnitt 1", -90),
        ("Ausgleich zur Pauschale für Abschnitt 2.1", -200),
        ("Nachlass 2,5 % auf Abschnitt 2", -20),
        ("Nachlass 5 % auf das gesamte LV", -84),
    ]
    assert result.net == 1596


def test_billing_the_ordered_quantities_gives_the_order_sum():
    assert billed_sum(LV, {"1.1": D(10), "2.1.1": D(4)}).net == 1596


def test_fixed_amounts_follow_the_billed_share_and_stop_at_the_whole():
    result = billed_sum(LV, {"1.1": D(5), "2.1.1": D(8)})
    assert (result.abschnitte["1"], result.abschnitte["2.1"]) == (450, 800)


def test_called_off_positions_count_and_carry_their_zuschlag():
    result = billed_sum(LV, {"1.2": D(5), "3.1": D(1)})
    assert result.positionen == {"1.2": 100, "1.3": 10, "3.1": 300}
    assert result.abschnitte["3"] == 250


def test_a_lump_sum_over_unpriced_positions_follows_their_quantities():
    lv = Lv((position("1", "10", None), position("2", "1", None)), pauschale=D(1000))
    assert (lv_sum(lv).net, lv_sum(lv).ohne_preis) == (1000, ())
    assert billed_sum(lv, {"1": D(5)}).net == 250
    assert billed_sum(lv, {"1": D(10), "2": D(1)}).net == 1000


def test_missing_prices_are_named():
    assert lv_sum(Lv((position("1", "1", None),))).net is None
    partly = lv_sum(Lv((position("1", "1", None), position("2", "3", "0.335"))))
    assert (partly.net, partly.ohne_preis) == (D("1.01"), ("1",))


def test_an_open_quantity_counts_with_its_stated_amount_until_billed():
    lv = Lv((position("1", None, "10", betrag_laut_datei=D(70)),))
    assert (lv_sum(lv).net, billed_sum(lv, {"1": D(2)}).net, billed_sum(lv, {}).net) == (70, 20, 0)


@given(st.dictionaries(st.sampled_from(["1.1", "1.2", "2.1.1", "3.1"]), st.decimals(-5, 50, places=3)))
def test_net_is_positions_plus_adjustments(quantities):
    result = billed_sum(replace(LV, nachlass_betrag=D("33.33")), quantities)
    assert result.net == sum(result.positionen.values()) + sum(step.betrag for step in result.adjustments)

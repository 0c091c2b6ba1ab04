from decimal import Decimal as D

import pytest

from billing.gleitung.case import price_sources
from billing.gleitung.models import Wechsel
from billing.gleitung.services import wechsel
from billing.preise.services import set_values
from foundation.errors import Refusal
from foundation.months import Month
from tests.billing.gleitung import betonstahl as b
from tests.billing.gleitung.pages import page, resubmit, url

NOVEMBER = Month(2013, 11)


@pytest.fixture(autouse=True)
def _reported(world):
    b.agree_clause(world)
    b.report(world, [("01.0010", b.JULY, 100), ("01.0020", NOVEMBER, 1000)])


def prices(world):
    return [(line.basiswert, line.monatspreis) for line in b.result(world).zeilen]


def move(world, reihe, **options):
    seen = wechsel.effect(b.entry(world), reihe, **options).hash
    return wechsel.move(world.verwaltung, b.entry(world), reihe, seen=seen, reason="Neue Basis", **options)


def test_a_successor_that_reaches_back_counts_throughout_and_the_base_price_stays(world):
    move(world, b.series(world, "Neu", {b.EROEFFNUNG: 100, b.JULY: 110, NOVEMBER: 120}, basis="2015"))
    assert prices(world) == [(D("294.63"), D("324.09")), (D("294.63"), None)]
    assert (
        "für alle Monate. Der Basiswert bleibt unverändert. Grund: Neue Basis" in b.case(world)["hinweise"][1]
    )


def test_a_later_successor_is_chained_after_its_effect_was_shown(world):
    new = b.series(world, "Neu", {b.OCTOBER: 100, NOVEMBER: 110}, basis="2015")
    choice = f"{url('wechsel', b.entry(world))}?reihe={new.pk}&alle=on"
    assert "351,10" in page(world.verwaltung, "wechsel", b.entry(world), reihe=new.pk, alle="on")
    assert not Wechsel.objects.exists()
    resubmit(world.verwaltung, choice, reason="GP-Nummer endet")
    assert prices(world) == [(D("294.63"), D("301.79")), (D("294.63"), D("351.10"))]
    case = b.case(world)
    assert any("neuer Wert × 124,8 ÷ 100" in note for note in case["hinweise"])
    assert [(s["basis"][:4], s["monat"][5:]) for s in price_sources(world.vertrag, case)] == [
        *(("2010", month) for month in ("01", "07", "10")),
        *(("2015", month) for month in ("10", "11")),
    ]


def test_a_chain_can_be_continued(world):
    move(
        world,
        b.series(world, "Zweite", {b.AUGUST: 100, b.OCTOBER: 105}, basis="2015"),
        alle=True,
        verkettung=b.AUGUST,
    )
    move(world, b.series(world, "Dritte", {b.OCTOBER: 50, NOVEMBER: 60}, basis="2021"), alle=True)
    # 119,0 × 105 ÷ 100 × 60 ÷ 50 = 149,94
    assert prices(world)[1] == (D("294.63"), D("383.48"))


def test_series_without_a_common_month_are_refused(world):
    new = b.series(world, "Neu", {NOVEMBER: 110}, basis="2015")
    assert "gemeinsamen Monat" in page(world.verwaltung, "wechsel", b.entry(world), reihe=new.pk)


def test_an_effect_that_changed_since_it_was_shown_is_refused(world):
    new = b.series(world, "Neu", {b.EROEFFNUNG: 100, b.JULY: 110}, basis="2015")
    seen = wechsel.effect(b.entry(world), new).hash
    set_values(world.verwaltung, new, {b.JULY: D(111)}, "Destatis", "berichtigt")
    with pytest.raises(Refusal, match="hat sich geändert"):
        wechsel.move(world.verwaltung, b.entry(world), new, seen=seen, reason="Neue Basis")

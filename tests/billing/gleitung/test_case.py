from datetime import date
from decimal import Decimal as D

import pytest
from django.template.loader import render_to_string

from billing.gleitung import standing
from billing.gleitung.case import blockers, price_sources
from billing.gleitung.klausel.explain import explain
from billing.gleitung.services import klausel, meldung
from billing.preise.services import set_values
from foundation.months import Month
from tests.billing.gleitung import betonstahl as b
from tests.world import World


def test_a_contract_without_a_clause_has_no_case(world):
    assert b.case(world) is None


def test_the_published_example_gives_its_erstattung(world):
    b.agree_clause(world)
    b.report(world)
    assert b.result(world, schluss=True).erstattung == D("15638.00")
    assert b.case(world)["leistungen"][2]["beleg"] == "Monatsmeldung Nr. 1, Zeile 3"
    assert blockers(world.vertrag, b.case(world), b.BILLED) == []


@pytest.mark.parametrize("template", ["_berechnung", "_berechnung_pdf"])
def test_the_statement_shows_each_step(world, template):
    b.agree_clause(world)
    b.report(world)
    page = render_to_string(f"gleitung/{template}.html", {"explanation": explain(b.result(world))})
    assert "15.638,00" in page
    assert "× 124,8 ÷ 115,2" in page


def test_only_accepted_rows_up_to_the_stichtag_count(world):
    b.agree_clause(world)
    rows = [b.row(world, "01.0010", b.AUGUST, day, datum=date(2013, 8, day)) for day in (15, 16)]
    b.accept(world, meldung.submit(world.an, world.vertrag, rows))
    b.report(world, [("01.0010", b.AUGUST, 1), ("01.0010", b.OCTOBER, 2)])
    b.submit(world, [("01.0010", b.JULY, 3)])
    case = b.case(world, stichtag=date(2013, 8, 15))
    assert [row["menge"] for row in case["leistungen"]] == ["15", "1"]
    assert [list(months) for months in case["reihen"].values()] == [["2012-11", "2013-01", "2013-08"]]


def test_the_limit_is_the_lower_of_the_agreed_and_the_checked_quantity(world):
    b.agree_clause(world)
    klausel.change_eintrag(world.verwaltung, b.entry(world), limit=D(150), faktor=D("0.5"))
    assert [e["limit"] for e in b.case(world, {"01.0010": D(200)})["verzeichnis"]] == ["100", "0"]
    assert b.case(world, {"01.0010": D(400)})["verzeichnis"][0]["limit"] == "150"


@pytest.mark.parametrize(("after", "bagatelle"), [(True, "9540.00"), (False, "10600.00")])
def test_a_term_decides_whether_the_nachlass_lowers_the_bagatelle(db, after, bagatelle):
    world = World(nachlass_prozent=D(10))
    b.agree_clause(world, bagatelle_nach_nachlass=after)
    assert b.result(world).bagatellbetrag == D(bagatelle)


def test_a_value_that_no_row_needs_leaves_the_case_alone_and_a_correction_shows(world):
    reihe = b.agree_clause(world)
    b.report(world)
    before = b.case(world)
    set_values(world.verwaltung, reihe, {Month(2013, 9): D(120)}, "Destatis")
    assert b.case(world) == before
    set_values(world.verwaltung, reihe, {b.OCTOBER: D("125.0")}, "Destatis", "berichtigt")
    last = price_sources(world.vertrag, b.case(world))[-1]
    assert (last["monat"], last["wert"], last["version"]) == ("2013-10", "125.0", "2")


def test_the_schlussrechnung_waits_for_rows_or_a_reason_that_covers_the_gap(world):
    b.agree_clause(world)
    b.report(world, [("01.0010", b.JULY, 150), ("01.0020", b.OCTOBER, 1000)])

    def reasons():
        return blockers(world.vertrag, b.case(world, schluss=True), b.BILLED)

    assert "fehlenden 50\xa0t" in reasons()[0]
    klausel.excuse_gap(world.bau, b.entry(world), D(10), "Beigestellt")
    assert len(reasons()) == 1
    klausel.excuse_gap(world.bau, b.entry(world), D(50), "Beigestellt")
    assert reasons() == []
    assert "Grund: Beigestellt" in b.case(world, schluss=True)["hinweise"][-1]
    b.submit(world, [("01.0010", b.AUGUST, 50)])
    assert "Nr. 2 (08/2013) ist eingereicht" in reasons()[0]


def test_a_cancelled_row_needs_no_price_for_its_month(world):
    b.agree_clause(world)
    b.report(world)
    unpriced = b.OCTOBER.plus(1)
    wrong = b.report(world, [("01.0010", unpriced, 5)]).zeilen.get()
    b.accept(world, meldung.submit(world.an, world.vertrag, [wrong.copy(menge=D(0), ersetzt=wrong)]))
    assert b.result(world, schluss=True).erstattung == D("15638.00")
    assert standing.missing_values(standing.required(world.vertrag)) == []

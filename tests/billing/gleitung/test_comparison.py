from decimal import Decimal as D

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.gleitung import comparison
from billing.gleitung.agreement import verzeichnis
from billing.gleitung.flags import flags
from billing.gleitung.models import Zeile
from billing.gleitung.services import klausel, meldung
from foundation.journal import memo
from tests.billing.gleitung import betonstahl as b
from tests.billing.gleitung.pages import page, resubmit, url
from tests.records import measure


def unreported(world):
    rows = comparison.unreported(world.vertrag, list(verzeichnis(world.vertrag)))
    return [(row.stoff, row.monat, row.menge) for row in rows]


def test_the_mengenbuch_fills_what_is_not_reported_and_only_once(world, client_of):
    b.add_entry(world, "01.0010", b.agree_clause(world), "Draht", faktor=D("0.01"), zeitpunkt="lieferung")
    b.add_entry(world, "02.0020", b.entry(world, "01.0020").reihe, "Bitumen", faktor=D("0.05"))
    measure(world, {"01.0020": 100, "02.0020": 40}, b.JULY)
    measure(world, {"01.0010": 7}, b.AUGUST)
    b.report(world, [("01.0020", b.JULY, 30)])
    resubmit(world.an, url("fill", world.vertrag))
    filled = Zeile.objects.filter(meldung__nummer=2)
    assert [(row.stoff, row.stoffmenge) for row in filled] == [
        ("Betonstahl", 70),
        ("Bitumen", 2),
        ("Betonstahl", 7),
    ]
    assert client_of(world.an).get(url("fill", world.vertrag)).status_code == 302


def test_a_reversal_gives_no_negative_row(world):
    b.agree_clause(world)
    first = measure(world, {"01.0010": 100}, b.JULY)
    b.report(world, [("01.0010", b.JULY, 100)])
    measure(world, {"01.0010": 80}, b.JULY, ersetzt=first)
    assert unreported(world) == []
    assert "mehr gemeldet als gebucht" in page(world.bau, "abgleich", world.vertrag)
    assert [flag.text for flag in flags(world.vertrag)] == [
        "OZ 01.0010, Betonstahl: 100\xa0t gemeldet, 80\xa0t im Mengenbuch."
    ]
    measure(world, {"01.0010": 50}, b.AUGUST)
    assert unreported(world) == [("Betonstahl", b.AUGUST, 30)]


def test_work_that_is_booked_a_month_after_its_report_is_not_filled_in_again(world):
    b.agree_clause(world)
    b.report(world, [("01.0010", b.JULY, 100)])
    measure(world, {"01.0010": 100}, b.AUGUST)
    measure(world, {"01.0010": 50}, b.OCTOBER)
    assert unreported(world) == [("Betonstahl", b.OCTOBER, 50)]


def test_the_rest_after_a_report_in_the_materials_unit_is_filled_exactly(world):
    b.add_entry(world, "01.0030", b.agree_clause(world), faktor=D(30))
    measure(world, {"01.0030": 1}, b.JULY)
    partial = b.row(world, "01.0030", b.JULY, 20, bezug="stoff")
    b.accept(world, meldung.submit(world.an, world.vertrag, [partial]))
    resubmit(world.an, url("fill", world.vertrag))
    assert [row.stoffmenge for row in Zeile.objects.all()] == [20, 10]


def test_a_pauschale_counts_its_share_of_the_agreed_material(world):
    b.add_entry(world, "02.0010", b.agree_clause(world), faktor=D(40))
    b.report(world, [("02.0010", b.OCTOBER, "0.5")])
    (line,) = b.result(world, {"02.0010": D("0.25")}).zeilen
    assert (line.stoffmenge, line.counted, line.betrag) == (20, 10, D("245.50"))


def test_a_nachtrag_counts_for_the_bagatelle_once_it_is_ordered(world):
    vertrag = world.vertrag
    nachtrag = vertrag.nachtraege.create(nummer=1, titel="Kappen", angeboten_am=b.JULY.first_day)
    vertrag.positionen.create(
        nachtrag=nachtrag, oz="90.0010", kurztext="Kappe", menge=10, einheit="t", ep=500
    )
    b.add_entry(world, "90.0010", b.agree_clause(world))
    assert b.result(world).bagatellbetrag == D(10600)
    vertrag.nachtraege.update(status="beauftragt")
    assert b.result(world).bagatellbetrag == D(10700)


@pytest.mark.parametrize("name", ["klausel", "stand", "meldungen", "zeilen", "abgleich", "flags"])
def test_more_entries_and_rows_need_no_more_queries(world, name):
    reihe = b.agree_clause(world)
    b.report(world)

    def queries():
        memo.forget()
        with CaptureQueriesContext(connection) as captured:
            list(flags(world.vertrag)) if name == "flags" else page(world.bau, name, world.vertrag)
        return len(captured)

    queries()
    before = queries()
    for oz in ("01.0030", "02.0020"):
        added = b.add_entry(world, oz, reihe, reason="Nachgetragen")
        klausel.excuse_gap(world.bau, added, D(1), "Beigestellt")
        b.report(world, [(oz, b.JULY, 1), (oz, b.AUGUST, 2)])
    assert queries() == before

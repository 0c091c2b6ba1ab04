from datetime import date
from decimal import Decimal as D

from foundation.months import Month
from tests.contracts.aufmass.helpers import booked, line
from tests.records import confirm, draft, measure, sign


def test_a_signed_sheet_fills_its_mengenberechnung_and_posts_on_confirmation(world):
    lines = [
        line(world, anzahl=2, laenge="3.5", breite="1.25", hoehe="0.3"),
        line(world, anzahl=-1, ansatz="0,5"),
    ]
    blatt = sign(world, draft(world, lines, dritter="Stadtwerke"))
    assert booked(world) == {}
    confirm(world, blatt.berechnungen.get())
    assert [(row.menge, row.text, row.dritter) for row in blatt.buchungen.all()] == [
        (D("2.625"), "Zeile 1, Mengenberechnung Nr. 1", "Stadtwerke"),
        (D("-0.5"), "Zeile 2, Mengenberechnung Nr. 1", "Stadtwerke"),
    ]


def test_the_posting_day_lies_in_the_month_of_the_work(world):
    late = measure(world, {"01.0010": "1"}, Month(2013, 7), datum=date(2013, 8, 5))
    prompt = measure(world, {"01.0010": "1"}, Month(2013, 7), datum=date(2013, 7, 9))
    assert [b.buchungen.get().datum for b in (late, prompt)] == [date(2013, 7, 31), date(2013, 7, 9)]


def test_a_sheet_is_only_evidence_for_another_abrechnungsart(world):
    blatt = measure(world, {"02.0030": "8", "01.0010": "1.5"})
    assert booked(world) == {"01.0010": D("1.5")}
    assert [flag.kind for flag in blatt.flags()] == ["Nur Beleg"]

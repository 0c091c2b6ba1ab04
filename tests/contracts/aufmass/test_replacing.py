from datetime import date
from decimal import Decimal as D

import pytest

from contracts.aufmass.models import Rechenzeile
from contracts.aufmass.services import berechnung as berechnungen
from contracts.mengen import services as records
from foundation.db.rows import fresh
from foundation.errors import Refusal
from tests.contracts.aufmass.helpers import booked, line
from tests.records import confirm, draft, measure, sign


def two_lines(world):
    return [line(world, laenge=10), line(world, laenge=3)]


def test_a_chain_of_sheets_leaves_the_last_and_names_each_successor(world, client_of):
    first = measure(world, {"01.0010": "100"})
    second = measure(world, {"01.0010": "90"}, ersetzt=first)
    measure(world, {"01.0010": "80"}, ersetzt=second)
    assert booked(world) == {"01.0010": 80}
    assert [(b.menge, b.datum) for b in first.buchungen.all()] == [
        (m, date(2013, 7, 31)) for m in (100, -100)
    ]
    assert "Aufmaßblatt Nr. 2</a>" in client_of(world.an).get(first.get_absolute_url()).text
    with pytest.raises(Refusal, match=r"schon durch Aufmaßblatt Nr\. 2 ersetzt"):
        draft(world, {"01.0010": "1"}, ersetzt=first)


def test_a_replaced_sheet_can_no_longer_be_confirmed(world):
    old = sign(world, draft(world, {"01.0010": "100"}))
    measure(world, {"01.0010": "90"}, ersetzt=old)
    with pytest.raises(Refusal, match="verworfen"):
        confirm(world, old.berechnungen.get())
    assert booked(world) == {"01.0010": 90}


@pytest.mark.parametrize("confirmed_before", [True, False])
def test_a_replaced_line_does_not_count(world, client_of, confirmed_before):
    old = sign(world, draft(world, two_lines(world)))
    if confirmed_before:
        confirm(world, old.berechnungen.get())
    new = measure(world, [line(world, laenge=8, ersetzt=old.messungen.get(nr=1))])
    if not confirmed_before:
        confirm(world, old.berechnungen.get())
    assert booked(world) == {"01.0030": 11}
    assert "Ersetzt durch Aufmaßblatt Nr. 2" in client_of(world.an).get(old.get_absolute_url()).text
    measure(world, [line(world, laenge=7)], ersetzt=new)
    assert booked(world) == {"01.0030": 10}


def test_a_line_and_its_sheet_are_not_replaced_at_the_same_time(world):
    old = measure(world, two_lines(world))
    pending = draft(world, [line(world, laenge=8, ersetzt=old.messungen.get(nr=1))])
    with pytest.raises(Refusal, match="noch offen"):
        draft(world, two_lines(world), ersetzt=old)
    with pytest.raises(Refusal, match="schon durch"):
        draft(world, [line(world, laenge=7, ersetzt=old.messungen.get(nr=1))])
    records.discard(world.bau, pending, "Doch ganz")
    draft(world, two_lines(world), ersetzt=old)
    with pytest.raises(Refusal, match="vollständig"):
        draft(world, [line(world, laenge=7, ersetzt=old.messungen.get(nr=1))])


@pytest.mark.parametrize("formula", ["[a]*3", "10*3"])
def test_a_line_that_builds_on_a_replaced_one_is_reversed_and_waits_for_its_correction(world, formula):
    old = sign(world, draft(world, two_lines(world)))
    one, two = old.messungen.all()
    lines = [Rechenzeile(quelle=one, adresse="a", ansatz="10"), Rechenzeile(quelle=two, ansatz=formula)]
    confirm(world, berechnungen.change_lines(world.bau, old.berechnungen.get(), None, lines))
    measure(world, [line(world, laenge=8, ersetzt=one)])
    assert booked(world) == {"01.0030": 8}
    correction = old.berechnungen.open().get()
    with pytest.raises(Refusal, match="fehlt Zeile 2 im Mengenbuch"):
        berechnungen.discard(world.bau, correction, "Unnötig")
    confirm(
        world, berechnungen.change_lines(world.bau, correction, None, [Rechenzeile(quelle=two, ansatz="8*3")])
    )
    assert booked(world) == {"01.0030": 32}
    assert correction.zeilen.get().fremd == ""


def test_a_wrong_confirmation_is_corrected_by_reversal(world):
    blatt = measure(world, [line(world, laenge=4, breite=3)])
    wrong = blatt.berechnungen.get()
    correction = berechnungen.correct(world.bau, wrong, "Dreieck, kein Rechteck")
    lines = [Rechenzeile(quelle=blatt.messungen.get(), ansatz="Dreieck(4;3)")]
    berechnungen.change_lines(world.bau, correction, None, lines)
    assert booked(world) == {"01.0030": 12}
    confirm(world, correction)
    assert [row.menge for row in blatt.buchungen.all()] == [D(12), D(-12), D(6)]
    assert fresh(wrong).corrected_by == correction


@pytest.mark.parametrize("whole", [True, False])
def test_a_replacement_that_the_contractor_abandoned_does_not_block_the_authority(world, whole):
    old = measure(world, [line(world, laenge=10)])
    lines = [line(world, laenge=12, ersetzt=None if whole else old.messungen.get())]
    abandoned = draft(world, lines, user=world.an, ersetzt=old if whole else None)
    assert [step.action for step in records.steps_for(world.bau, abandoned)] == ["discard"]
    records.discard(world.bau, abandoned, "Nie eingereicht")
    measure(world, [line(world, laenge=8)], ersetzt=old)
    assert booked(world) == {"01.0030": 8}
    with pytest.raises(Refusal, match="anderen Vertragspartei"):
        records.discard(world.bau, draft(world, {"01.0010": "1"}, user=world.an), "Stört")

from datetime import date
from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from contracts.aufmass.models import Messung, Rechenzeile, Sollblatt
from contracts.aufmass.services import berechnung as berechnungen
from contracts.aufmass.stations import parse_station, station
from contracts.aufmass.working import Worked
from contracts.mengen import ledger
from contracts.mengen import services as records
from contracts.mengen.flags import flags
from contracts.vertrag.models import Nachtrag
from contracts.vertrag.services import corrections, deletion
from foundation.errors import Refusal
from tests.contracts.aufmass.helpers import booked, line
from tests.records import confirm, draft, measure, sign
from tests.world import World

DRAWING = {
    "kind": Sollblatt,
    "zeichnung": "S-12 b",
    "freigabe_am": date(2013, 5, 2),
    "freigabe_durch": "Bauamt",
}


@pytest.mark.parametrize(("text", "metres"), [("1+250,5", "1250.5"), ("0+005", "5"), ("-0+020", "-20")])
def test_stations_are_read_and_written(text, metres):
    assert (parse_station(text), station(D(metres))) == (D(metres), text)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"ansatz": "2*3=6"}, "Nach „=“ darf nichts mehr stehen"),
        ({"text": "Wand"}, "kein Maß"),
        ({"laenge": -1}, "negativ"),
        ({"laenge": 1, "bis": 5}, "Station „von“ fehlt"),
        ({"laenge": 10**7, "breite": 10**7}, "zu groß"),
        ({"oz": None, "laenge": 1, "text": "Zaun"}, "ausführliche Beschreibung"),
    ],
)
def test_a_faulty_line_is_refused_and_takes_no_number(world, fields, message):
    with pytest.raises(Refusal, match=f"Zeile 1: .*{message}"):
        draft(world, [line(world, **fields)])
    assert draft(world, {"01.0010": "1"}).nummer == 1


def test_a_position_of_another_contract_is_refused(world):
    with pytest.raises(Refusal, match="in diesem Vertrag nicht"):
        draft(world, [line(World(), laenge=1)])


def test_an_instrument_needs_device_accuracy_check_and_printout_and_gps_needs_terrain(world):
    given = {"verfahren": "gps", "gelaende": True, "geraet": "GS18", "genauigkeit": "FP 3: 8 mm"}
    for name, empty in [("gelaende", False), ("geraet", ""), ("genauigkeit", "")]:
        with pytest.raises(Refusal) as refusal:
            draft(world, {"01.0030": "1"}, **given | {name: empty})
        assert refusal.value.field == name
    blatt = draft(world, {"01.0030": "1"}, **given)
    with pytest.raises(Refusal, match="Ausdruck der Messdaten"):
        sign(world, blatt)
    records.attach(world.bau, blatt, "Ausdruck", "messung.pdf", b"%PDF-1.4")
    assert sign(world, blatt).is_signed


def test_overlapping_stations_of_one_oz_are_flagged(world):
    first = measure(world, [line(world, von=0, bis=100, laenge=100)])
    harmless = [
        line(world, von=100, bis=150, laenge=50),
        line(world, "01.0010", von=0, bis=50, laenge=1),
        line(world, von=10, bis=20, anzahl=-1, laenge=10),
    ]
    assert list(measure(world, harmless, anschluss=first).flags()) == []
    double = draft(world, [line(world, von=90, bis=80, laenge=10)])
    assert ["0+080 bis 0+090" in flag.text for flag in double.flags()] == [True]
    sign(world, double)
    assert [flag.kind for flag in flags(world.vertrag)] == ["Überschneidung"]
    measure(world, [line(world, von=150, bis=160, laenge=10)], ersetzt=double)
    assert list(flags(world.vertrag)) == []


def test_the_flags_of_a_contract_take_a_constant_number_of_queries(world):
    counts = []
    for _ in range(3):
        measure(world, [line(world, von=0, bis=9, laenge=9), line(world, None, laenge=1, text="x" * 20)])
        with CaptureQueriesContext(connection) as queries:
            assert list(flags(world.vertrag))
        counts.append(len(queries))
    assert len(set(counts)) == 1


@pytest.mark.parametrize("confirmed_before", [True, False])
def test_work_without_an_oz_is_posted_once_an_ordered_nachtrag_covers_it(world, confirmed_before):
    blatt = sign(world, draft(world, [line(world, None, laenge=12, text="Altes Fundament abgebrochen")]))
    if confirmed_before:
        confirm(world, blatt.berechnungen.get())
    assert (booked(world), [flag.kind for flag in flags(world.vertrag)]) == ({}, ["Unter Vorbehalt"])
    nachtrag = Nachtrag.objects.create(vertrag=world.vertrag, nummer=1, angeboten_am=date(2013, 8, 1))
    position = world.vertrag.positionen.create(oz="90.0010", sort_key="9", nachtrag=nachtrag)
    with pytest.raises(Refusal, match="keinem beauftragten Nachtrag"):
        berechnungen.assign(world.bau, blatt.messungen.get(), position)
    Nachtrag.objects.update(status="beauftragt")
    berechnungen.assign(world.bau, blatt.messungen.get(), position)
    if not confirmed_before:
        confirm(world, blatt.berechnungen.get())
    assert (booked(world), list(flags(world.vertrag))) == ({"90.0010": 12}, [])


def test_the_share_of_a_third_party_is_totalled_apart(world, client_of):
    measure(world, {"01.0010": "5"})
    measure(world, {"01.0010": "2", "01.0020": "1"}, dritter="Stadtwerke")
    assert [(s.dritter, s.betrag) for s in ledger.third_party_shares(world.vertrag)] == [("Stadtwerke", 1250)]
    assert "1.250,00" in client_of(world.revision).get(f"/vertraege/{world.vertrag.pk}/mengenbuch/").text


def test_formulas_subtotals_and_references_post_and_foreign_numbers_are_flagged(world):
    blatt = sign(world, draft(world, [line(world, laenge=4, breite=3, hoehe="0.5")]))
    source = blatt.messungen.get()
    lines = [
        Rechenzeile(quelle=source, ansatz="Rechteck(4;3)"),
        Rechenzeile(quelle=source, ansatz="0,5^2", faktor=D(-1)),
        Rechenzeile(art="subtotal", adresse="z"),
        Rechenzeile(quelle=source, ansatz="[z]*1,1"),
    ]
    confirm(world, berechnungen.change_lines(world.bau, blatt.berechnungen.get(), None, lines))
    assert booked(world) == {"01.0030": D("11.75") + D("12.925")}
    assert ["Zeile 4 rechnet mit 1,1." in flag.text for flag in flags(world.vertrag)] == [True]


def test_a_line_must_cite_its_sheet_and_only_bauueberwachung_confirms_what_it_saw(world):
    berechnung = sign(world, draft(world, {"01.0010": "5"})).berechnungen.get()
    seen = Worked.of(berechnung).content_hash()
    with pytest.raises(Refusal, match="Zeile des unterzeichneten Blatts"):
        berechnungen.change_lines(world.bau, berechnung, None, [Rechenzeile(ansatz="5")])
    with pytest.raises(PermissionDenied):
        berechnungen.confirm(world.an, berechnung, seen)
    berechnungen.change_lines(
        world.bau, berechnung, 0, [Rechenzeile(quelle=Messung.objects.get(), ansatz="6")]
    )
    with pytest.raises(Refusal, match="hat sich geändert"):
        berechnungen.confirm(world.bau, berechnung, seen)
    confirm(world, berechnung)
    with pytest.raises(Refusal, match="bestätigt"):
        confirm(world, berechnung)
    assert booked(world) == {"01.0010": 6}


def test_soll_daten_need_a_checked_drawing_and_the_lower_of_soll_and_ist_counts(world):
    world.vertrag.positionen.filter(oz="01.0030").update(abrechnungsart="soll_daten")
    with pytest.raises(Refusal, match="kontrolliert"):
        sign(world, draft(world, {"01.0030": "1"}, **DRAWING))
    lines = [line(world, laenge=10, **ist) for ist in ({}, {"ist": 9}, {"ist": 11})]
    blatt = draft(world, [*lines, line(world, anzahl=-1, laenge=2, ist=3)], kontrolliert=True, **DRAWING)
    with pytest.raises(Refusal, match="Zeichnung als Anlage"):
        sign(world, blatt)
    records.attach(world.bau, blatt, "Plan", "plan.pdf", b"%PDF-1.4")
    confirm(world, sign(world, blatt).berechnungen.get())
    assert [row.menge for row in blatt.buchungen.all()] == [10, 9, 10, -3]


def test_progress_on_a_pauschale_ends_at_exactly_100_percent(world):
    world.vertrag.positionen.filter(oz="01.0010").update(abrechnungsart="pauschal", menge=D("0.007"))
    section = world.vertrag.abschnitte.get(oz="02")
    for scope in ({"oz": None}, {"oz": None}, {"oz": None, "abschnitt": section}, {"oz": "01.0010"}):
        percent = "33.333" if scope == {"oz": None} else "33.334"
        last = measure(world, [line(world, prozent=percent, **scope)], pauschal=True)
    assert booked(world) == {"01.0010": D("0.007"), "02.0010": 1}
    with pytest.raises(Refusal, match="100,001 %"):
        draft(world, [line(world, "02.0010", prozent="0.001")], pauschal=True)
    with pytest.raises(Refusal, match="100 % nicht überschreiten"):
        measure(world, {"02.0010": "0.001"})
    assert draft(world, [line(world, "01.0010", prozent=30)], pauschal=True, ersetzt=last)


def test_a_section_with_a_lump_sum_covers_its_positions(world):
    section = world.vertrag.abschnitte.get(oz="01")
    with pytest.raises(Refusal, match="keine beauftragte Position"):
        draft(world, [line(world, None, prozent=10, abschnitt=section)], pauschal=True)
    corrections.change_section(world.verwaltung, section, pauschale=D(500_000))
    measure(world, [line(world, None, prozent=10, abschnitt=section)], pauschal=True)
    assert booked(world) == {"01.0010": 20, "01.0020": 100, "01.0030": 50}


def test_the_progress_of_the_contract_leaves_out_nachtraege(world):
    nachtrag = world.vertrag.nachtraege.create(nummer=1, angeboten_am=date(2013, 6, 1), status="beauftragt")
    world.vertrag.positionen.create(oz="90.0010", nachtrag=nachtrag, menge=1, abrechnungsart="pauschal")
    measure(world, [line(world, None, prozent=50), line(world, "90.0010", prozent=10)], pauschal=True)
    assert booked(world) == {"02.0010": D("0.5"), "90.0010": D("0.1")}


def test_stations_are_not_taken_for_a_length_that_was_left_out(world):
    with pytest.raises(Refusal, match=r"Zeile 1: Die Länge fehlt.* 100 m"):
        draft(world, [line(world, von=1200, bis=1300, breite="3.5", hoehe="0.2")])


def test_a_section_whose_progress_a_sheet_states_stays_in_the_lv(world):
    section = world.vertrag.abschnitte.get(oz="02")
    draft(world, [line(world, None, abschnitt=section, prozent=10, text="Eingerichtet")], pauschal=True)
    with pytest.raises(Refusal, match="nennt die OZ 02"):
        deletion.delete_section(world.verwaltung, section, "Irrtum")


def test_earlier_progress_of_the_contract_does_not_use_up_a_later_pauschale(world):
    measure(world, [line(world, None, prozent=60)], pauschal=True)
    corrections.set_abrechnungsart(world.verwaltung, world.vertrag, "01.0010", "pauschal")
    measure(world, [line(world, "01.0010", prozent=100)], pauschal=True)
    assert booked(world) == {"01.0010": 200, "02.0010": D("0.6")}
    with pytest.raises(Refusal, match="101 %"):
        draft(world, [line(world, "02.0010", prozent=41)], pauschal=True)

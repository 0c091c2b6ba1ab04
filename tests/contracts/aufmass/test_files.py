import csv
from decimal import Decimal as D

import pytest
from django.urls import reverse

from contracts.aufmass import export
from contracts.aufmass.delivery import examine
from contracts.aufmass.models import Mengenberechnung
from contracts.aufmass.reb import read_reb
from contracts.aufmass.services import berechnung as berechnungen
from contracts.aufmass.services.pruefung import Decision, decide, finish
from contracts.mengen import services as records
from contracts.vertrag.lv.gaeb import read_gaeb
from contracts.vertrag.lv.model import Lv, LvPosition
from contracts.vertrag.services.corrections import set_abrechnungsart
from foundation.db.rows import fresh
from foundation.documents import queue
from foundation.errors import Refusal
from foundation.imports import services as imports
from foundation.money import cents
from tests.contracts.aufmass.helpers import booked, line
from tests.contracts.aufmass.reb.files import da11, row
from tests.contracts.stundenlohn import sheets
from tests.contracts.wiegeschein import tickets
from tests.grids import grid_data
from tests.records import JULY, confirm, draft, measure, sign
from tests.samples import sample
from tests.world import World


def file(**bodies):
    """`A="2*3"` is the line 0001A0 of OZ 01.0030."""
    rows = [row("91", f"{body}=", f"0001{letter}0", oz="010030") for letter, body in bodies.items()]
    return da11(*rows, mask="11PPPP")


def upload(world, data):
    pending = imports.receive(world.an, world.vertrag, "Mengen.d11", data, "mengen")
    imports.confirm(pending, {"monat": JULY, "ort": "Achse 1"})
    return world.vertrag.berechnungen.first()


def settle(world, berechnung, decisions=None):
    if decisions:
        decide(world.bau, berechnung, None, decisions)
    berechnung = finish(world.bau, berechnung, None)
    if berechnung.status == "wartet":
        sign(world, berechnung.blatt)
    return confirm(world, berechnung)


def test_the_bvbs_file_posts_the_expected_quantities_and_survives_an_export(db):
    lv = read_gaeb(sample("gaeb/Mengenermittlung_3.3.x86").read_bytes())
    world, data = World(lv), sample("gaeb/Mengenermittlung_3.3.x31").read_bytes()
    table = csv.reader(sample("gaeb/EXPECTED_X31.tsv").read_text().splitlines(), delimiter="\t")
    expected = {cells[1]: D(cells[5]) for cells in table if cells[0] == "position"}
    delivery = examine(world.vertrag, data)
    assert delivery.betrag == D("200953.45")
    notes = " ".join(delivery.notes())
    assert "OZ 001.001.0010.1 ist noch nicht abgerufen" in notes
    assert "OZ 001.001.0010 ist eine Pauschale" in notes
    berechnung = settle(world, upload(world, data))
    assert booked(world) == expected
    assert sum(cents(menge * world.position(oz).ep) for oz, menge in expected.items()) == D("200953.45")
    assert not berechnung.zeilen.exclude(fremd="").exists()
    other = World(lv)
    settle(other, upload(other, export.as_x31(world.vertrag)))
    assert booked(other) == expected


@pytest.mark.parametrize("write", [export.as_da11, export.as_x31])
def test_an_export_keeps_every_quantity_and_cannot_be_posted_twice(world, write):
    measure(
        world, [line(world, ansatz="1/3"), line(world, ansatz="1/3"), line(world, anzahl=-1, ansatz="0,1")]
    )
    measure(world, {"01.0010": "Trapez(3;4;2)", "02.0010": "0,25"})
    other = World()
    settle(other, upload(other, write(world.vertrag)))
    assert booked(other) == booked(world) == {"01.0010": 7, "01.0030": D("0.566"), "02.0010": D("0.25")}
    with pytest.raises(Refusal, match="Export aus dem Mengenbuch dieses Vertrags"):
        upload(world, write(world.vertrag))


def test_lines_are_accepted_corrected_or_rejected_and_the_claim_stays_visible(world, client_of):
    berechnung = upload(world, file(A="2*3", B="10", C="7", D="0001B0*2"))
    with pytest.raises(Refusal, match="0001B0: Bitte geben Sie den Grund an"):
        decide(world.bau, berechnung, None, {2: Decision("korrigiert", "8")})
    decide(world.bau, berechnung, None, {2: Decision("korrigiert", "8", "Nachgemessen")})
    assert "Nachgemessen" not in client_of(world.an).get(berechnung.get_absolute_url()).text
    berechnung = settle(world, berechnung, {3: Decision("abgelehnt", grund="Nicht ausgeführt")})
    assert booked(world) == {"01.0030": 6 + 8 + 16}
    assert [m.ansatz for m in berechnung.blatt.messungen.all()] == ["2*3", "8", "0001B0*2"]
    page = client_of(world.an).get(berechnung.get_absolute_url()).text
    assert all(text in page for text in ["<s>10,000</s>", "<s>7,000</s>", "<s>20,000</s>", "Nachgemessen"])


def test_a_file_sent_again_adds_only_what_is_new_and_builds_on_checked_values(world):
    settle(world, upload(world, file(A="10")), {1: Decision("korrigiert", "8", "Nachgemessen")})
    with pytest.raises(Refusal, match="nichts Neues"):
        upload(world, file(A="10"))
    settle(world, upload(world, file(A="10", B="0001A0/2")))
    settle(world, upload(world, file(C="0001B0/4")))
    assert booked(world) == {"01.0030": 8 + 4 + 1}


def test_only_the_sum_is_rounded_also_over_several_files(world):
    settle(world, upload(world, file(A="1/3")))
    settle(world, upload(world, file(A="1/3", B="1/3", C="1/3")))
    assert booked(world) == {"01.0030": 1}


def test_a_changed_line_takes_the_place_of_the_checked_one_unless_it_is_rejected(world):
    first = settle(world, upload(world, file(A="10", B="5", C="0001A0")))
    again = file(A="12", B="6", C="0001A0")
    shown = [(c.vorher.beansprucht, c.beansprucht) for c in examine(world.vertrag, again).changed]
    assert shown == [(10, 12), (5, 6), (10, 12)]
    second = settle(world, upload(world, again), {2: Decision("abgelehnt", grund="Unverändert")})
    assert booked(world) == {"01.0030": 12 + 5 + 12}
    assert first.blatt.messungen.get(nr=1).replaced_by.blatt_id == second.blatt_id
    correction = berechnungen.correct(world.bau, first, "Zeile B entfällt")
    settle(world, correction, {2: Decision("abgelehnt", grund="Doppelt")})
    assert booked(world) == {"01.0030": 24}


def test_a_change_waits_until_the_earlier_file_is_closed(world):
    first = upload(world, file(A="10"))
    with pytest.raises(Refusal, match="zuvor „10“, jetzt „11“"):
        upload(world, file(A="11"))
    berechnungen.discard(world.bau, first, "Falsche Datei")
    settle(world, upload(world, file(A="11")))
    assert booked(world) == {"01.0030": 11}


@pytest.mark.parametrize("sheet_first", [True, False])
def test_a_line_that_cites_a_signed_measurement_is_posted_once(world, sheet_first):
    blatt = sign(world, draft(world, [line(world, laenge=2, breite=3)]))
    own = blatt.berechnungen.get()
    if sheet_first:
        confirm(world, own)
    settle(world, upload(world, file(A="2*3")), {1: Decision("anerkannt", quelle=blatt.messungen.get())})
    if not sheet_first:
        confirm(world, own)
    assert booked(world) == {"01.0030": 6}
    assert world.vertrag.nachweise.count() == 1


def test_nothing_posts_before_the_sheet_is_signed_and_discarding_it_reopens_the_check(world):
    berechnung = finish(world.bau, upload(world, file(A="10")), None)
    with pytest.raises(Refusal, match="wartet auf das Aufmaßblatt"):
        confirm(world, berechnung)
    records.discard(world.bau, berechnung.blatt, "Noch einmal prüfen")
    settle(world, fresh(berechnung), {1: Decision("korrigiert", "9", "Nachgemessen")})
    assert booked(world) == {"01.0030": 9}


def test_an_unknown_oz_refuses_the_whole_file(world):
    with pytest.raises(Refusal, match=r"09\.0030“ gibt es im LV nicht"):
        upload(world, da11(row("91", "1=", "0001A0", oz="090030"), mask="11PPPP"))
    assert not Mengenberechnung.objects.exists()


def test_the_pages_lead_from_the_preview_to_a_sheet_and_a_sealed_pdf(world, client_of):
    settle(world, upload(world, file(A="10")))
    pending = imports.receive(world.an, world.vertrag, "Mengen.d11", file(A="11", B="5"), "mengen")
    an, bau = client_of(world.an), client_of(world.bau)
    assert "<s>10,000</s>" in an.get(pending.get_absolute_url()).text
    an.post(pending.get_absolute_url(), {"monat": "07/2013", "ort": "Achse 1"})
    berechnung = world.vertrag.berechnungen.first()
    check, done = (reverse(f"aufmass:{name}", args=[berechnung.pk]) for name in ("check", "finish"))
    assert an.get(check).status_code == 403
    assert "Geändert" in bau.get(check).text
    rows = [{"entscheidung": "offen"}, {"entscheidung": "korrigiert", "korrektur": "4*", "grund": "Maß"}]
    assert "Am Ende fehlt eine Zahl" in bau.post(check, grid_data(rows, initial=2)).text
    rows[1]["korrektur"] = "4"
    assert bau.post(check, grid_data(rows, initial=2)).url == done
    assert bau.post(done).status_code == 200
    assert "0001B0" in bau.post(done, {"nachgerechnet": "on"}, follow=True).text
    sign(world, fresh(berechnung).blatt)
    confirm(world, berechnung)
    job = queue.of(berechnung).get()
    queue.run(job.pk)
    assert fresh(job).document.sealed
    assert booked(world) == {"01.0030": 15}
    exported = bau.get(reverse("aufmass:da11", args=[world.vertrag.pk])).getvalue()
    assert read_reb(exported).quantities == {"01.0030": 15}


@pytest.mark.parametrize("route", ["aufmass:da11", "aufmass:x31"])
def test_a_long_mengenbuch_is_exported_by_one_job(world, client_of, monkeypatch, route):
    measure(world, [line(world, laenge=2, breite=3), line(world, laenge=4, breite=1)])
    monkeypatch.setattr("contracts.vertrag.exports.ROWS_AT_ONCE", 1)
    client, address = client_of(world.an), reverse(route, args=[world.vertrag.pk])
    assert "Die Datei umfasst 2 Zeilen" in client.get(address).text
    client.post(address)
    client.post(address)
    job = queue.of(world.vertrag).get()
    queue.run(job.pk)
    link = fresh(job).document.get_absolute_url()
    assert link in client.get(address).text
    assert read_reb(client.get(link).getvalue()).quantities == booked(world)


@pytest.mark.parametrize(("remeasured", "expected"), [(False, 6), (True, 8)])
def test_a_changed_line_keeps_the_measurement_that_it_cited(world, remeasured, expected):
    messung = measure(world, [line(world, laenge=2, breite=3)]).messungen.get()
    settle(world, upload(world, file(A="2*3")), {1: Decision("anerkannt", quelle=messung)})
    if remeasured:
        measure(world, [line(world, laenge=2, breite=4, ersetzt=messung)])
    settle(world, upload(world, file(A="2*4")))
    assert booked(world) == {"01.0030": expected}


def test_a_file_that_may_repeat_a_measured_sheet_is_flagged_before_it_is_signed(world, client_of):
    measure(world, [line(world, laenge=2, breite=3)])
    berechnung = finish(world.bau, upload(world, file(A="2*3")), None)
    page = client_of(world.bau).get(reverse("mengen:sign", args=[berechnung.blatt_id]))
    assert [flag.kind for flag in page.context["flags"]] == ["Schon aufgemessen"]


def test_oz_too_long_for_da11_lose_only_their_leading_zeros(db):
    ozs = ["001.002.00010", "001.002.00010.a", "010.001.00200"]
    lv = Lv(tuple(LvPosition(oz, "Boden", D(9), "m³", D(1)) for oz in ozs))
    world, other = World(lv), World(lv)
    measure(world, dict(zip(ozs, "123", strict=True)))
    settle(other, upload(other, export.as_da11(world.vertrag)))
    assert booked(other) == dict(zip(ozs, [1, 2, 3], strict=True))


@pytest.mark.parametrize("write", [export.as_da11, export.as_x31])
def test_an_export_holds_hours_and_tonnes_but_nothing_that_was_replaced(world, write):
    measure(world, {"01.0010": "9"}, ersetzt=measure(world, {"01.0010": "10", "01.0020": "4"}))
    sheets.sign(world.bau, sheets.submit(world))
    tickets.enter(world)
    tickets.sign(world)
    other = World()
    set_abrechnungsart(other.verwaltung, other.vertrag, "02.0030", "aufmass")
    settle(other, upload(other, write(world.vertrag)))
    assert booked(other) == booked(world) == {"01.0010": 9, "02.0020": 25, "02.0030": 8}


BARE_QUANTITY = b"""<GAEB xmlns="http://www.gaeb.de/GAEB_DA_XML/DA31/3.3"><BoQCtgy RNoPart="01">
<Item RNoPart="0030"><QtyDeterm><Qty>12</Qty></QtyDeterm></Item></BoQCtgy></GAEB>"""


@pytest.mark.parametrize("files", [(BARE_QUANTITY, file(A="12")), (file(A="12"), BARE_QUANTITY)], ids="ab")
def test_a_bare_quantity_and_its_formulas_are_not_added_up(world, files):
    first = settle(world, upload(world, files[0]))
    with pytest.raises(Refusal, match=r"OZ 01\.0030: .*doppelt"):
        upload(world, files[1])
    settle(world, berechnungen.correct(world.bau, first, "Neu"), {1: Decision("abgelehnt", grund="Neu")})
    settle(world, upload(world, files[1]))
    assert booked(world) == {"01.0030": 12}

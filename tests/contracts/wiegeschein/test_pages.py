from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from contracts.wiegeschein.models import Wiegeschein
from contracts.wiegeschein.reader import read_wiegescheine
from foundation.db.rows import fresh
from foundation.errors import ReadError
from foundation.tabular.sheets import read_sheets
from tests.contracts.wiegeschein.tickets import DAY, SCAN, booked, enter, sign, weighed
from tests.grids import grid_data
from tests.world import PASSWORD

HEAD = {"datum": "02.03.2026", "position": "Asphalt", "waegegut": "AC 32", "lieferwerk": "Werk"}
HEAD |= {"baustelle": "B 1", "belegart": "wiegeschein", "waage": "fahrzeug", "masse": "kg"}
ROW = {"scheinnummer": "9", "uhrzeit": "7:45", "fahrzeug": "LKW 1", "brutto": "39500", "tara": "14480"}
CSV = "Nummer;OZ;Datum;Uhrzeit;Lieferwerk;Baustelle;Wägegut;Fahrzeug;Brutto (t);Tara (t)\n"
LINE = "1;02.0020;02.03.2026;07:45;Werk;B 1;AC 32;LKW 1;39,5;14,5\n"


def typed(*rows):
    return HEAD | grid_data(rows)


def url(name, world, *args):
    return reverse(f"wiegeschein:{name}", args=[world.vertrag.pk, *args])


def confirm(client, path, **answers):
    seen = client.get(path).context["form"].initial["seen"]
    return client.post(path, {"seen": seen, "secret": PASSWORD} | answers, follow=True)


def upload(client, world, text):
    path = reverse("imports:vertrag", args=[world.vertrag.pk]) + "?art=wiegescheine"
    return client.post(path, {"file": SimpleUploadedFile("liste.csv", text.encode())}, follow=True)


def test_tickets_typed_in_kilograms_are_listed_by_number_and_signed_with_one_password(world, client_of):
    weighed(world)
    client = client_of(world.an)
    page = client.post(url("new", world), typed(ROW | {"scheinnummer": "10"}, {}, ROW), follow=True)
    assert [schein.scheinnummer for schein in page.context["page"]] == ["9", "10"]
    assert "50,040" in page.text
    confirm(client, url("sign", world, DAY))
    confirm(client_of(world.bau), url("sign", world, DAY))
    assert booked(world) == D("50.04")


def test_a_fault_is_marked_in_its_cell_and_nothing_is_saved(world, client_of):
    page = client_of(world.an).post(url("new", world), typed(ROW, ROW | {"netto": "25000"}))
    assert "Scheine, Zeile 2, Netto: Brutto − Tara ergibt 25,020 t." in page.text
    assert not Wiegeschein.objects.exists()


def test_a_ticket_is_edited_closed_on_paper_and_replaced(world, client_of):
    client, [schein] = client_of(world.bau), enter(world, user=world.bau)
    assert 'value="39,5"' in client.get(schein.edit_url()).text
    assert "25,020 t" in client.post(schein.edit_url(), typed(ROW), follow=True).text
    confirm(client, url("paper", world, DAY), eingang="03.03.2026", scan=SimpleUploadedFile("a.pdf", SCAN))
    client.post(schein.replace_url(), typed(ROW | {"brutto": "38480"}))
    assert client.get(url("tag", world, DAY)).context["netto"] == booked(world) == D("25.02")
    sign(world, world.bau, world.an)
    assert client.get(url("tag", world, DAY)).context["netto"] == booked(world) == 24
    [day] = client.get(url("tage", world)).context["table"].data
    assert (day["scheine"], day["tonnen"], day["offen"]) == (1, 24, 0)
    assert ">02.03.2026</a>" in client.get(url("tage", world), {"q": "LKW"}).text
    assert read_sheets(client.get(url("tage", world), {"export": "xlsx"}).getvalue())[0].rows[-1][2] == 24


def test_the_contractor_sees_no_draft_of_the_authority_and_revision_signs_nothing(world, client_of):
    enter(world, {"waegegut": "Geheim"}, user=world.bau)
    assert "Geheim" not in client_of(world.an).get(url("tag", world, DAY)).text
    page = client_of(world.revision).get(url("tag", world, DAY)).text
    assert "Geheim" in page
    assert url("sign", world, DAY) not in page
    assert client_of(world.revision).get(url("sign", world, DAY)).status_code == 403
    assert client_of(world.other_contractor()).get(url("tag", world, DAY)).status_code == 404
    assert client_of(world.an).get(url("tag", world, "2026-02-30")).status_code == 404


@pytest.mark.parametrize("name", ["tag", "sign"])
def test_a_days_pages_need_no_query_per_ticket(world, client_of, name):
    client, counts = client_of(world.an), []
    client.get("/")
    for more in (1, 6):
        enter(world, *[{}] * more)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url(name, world, DAY)).status_code == 200
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_the_export_reads_back_and_has_totals(world, client_of):
    enter(world, {"waegegut": "=1+1"}, {})
    data = client_of(world.revision).get(url("tag", world, DAY), {"export": "xlsx"}).getvalue()
    assert [(row.waegegut, row.netto) for row in read_wiegescheine(data).zeilen] == [
        ("=1+1", 25),
        ("AC 32", 25),
    ]
    assert list(read_sheets(data)[1].rows[-1][:4]) == ["Summe", None, 2, 50]


def test_the_template_has_the_headings_that_the_reader_wants(world, client_of):
    with pytest.raises(ReadError, match="unter der Kopfzeile keine Einträge"):
        read_wiegescheine(client_of(world.an).get(url("template", world)).getvalue())


def test_an_upload_shows_notes_asks_for_conversions_and_warns_when_repeated(world, client_of):
    client, text = (
        client_of(world.an),
        CSV + LINE + LINE.replace("1;02.0020", "2;1.30") + "Summe;;;;;;;;79;29\n",
    )
    preview = upload(client, world, text)
    assert "Summenzeile" in preview.text
    assert "Nummer doppelt" not in preview.text
    assert client.post(preview.request["PATH_INFO"], {}).status_code == 200
    assert not Wiegeschein.objects.exists()
    answers = {f"umrechnung_{world.position('01.0030').pk}": "2,5", "umrechnung_grund": "Vereinbarung"}
    assert client.post(preview.request["PATH_INFO"], answers).url == url("tag", world, DAY)
    assert [schein.menge for schein in Wiegeschein.objects.order_by("pk")] == [25, 10]
    assert "Nummer doppelt" in upload(client, world, text).text


def test_an_uploaded_lieferschein_needs_only_its_net_mass(world, client_of):
    header = "Lieferschein-Nr.;OZ;Datum;Werk;Baustelle;Material;Netto (t);Belegart\n"
    client, line = client_of(world.an), "7731;2.20;02.03.2026;Werk;B 1;Kies;12,5;Lieferschein\n"
    assert "dürfen nur fehlen" in upload(client, world, header + line.replace("Lieferschein", "")).text
    client.post(upload(client, world, header + line).request["PATH_INFO"], {})
    assert Wiegeschein.objects.values_list("belegart", "menge").get() == ("lieferschein", D("12.5"))


def test_an_upload_names_every_unknown_oz_and_missing_field(world, client_of):
    text = CSV + LINE + LINE.replace("02.0020", "09.0010") + LINE.replace("LKW 1", "").replace("2026", "2098")
    messages = upload(client_of(world.an), world, text).context["refusal"].messages
    places = ["Zeile 3, Spalte B (OZ)", "Zeile 4, Spalte C (Datum)", "Zeile 4, Spalte H (Fahrzeug)"]
    assert [message.split(":")[0] for message in messages] == places


def test_a_disposal_proof_is_filed_from_the_ticket(world, client_of):
    client, [schein] = client_of(world.an), enter(world, {"abfallschluessel": "17 05 04"})
    path = reverse("wiegeschein:proof", args=[schein.pk])
    page = client.post(path, {"file": SimpleUploadedFile("Begleitschein.pdf", SCAN)}, follow=True)
    assert fresh(schein).proofs.get().get_absolute_url() in page.text


def test_an_annulment_is_entered_and_edited_where_a_ticket_is_replaced(world, client_of):
    client, (schein,) = client_of(world.bau), enter(world)
    sign(world)
    assert "aufhebung" not in client.get(reverse("wiegeschein:new", args=[world.vertrag.pk])).text
    form = HEAD | grid_data([ROW], initial=1) | {"belegart": "aufhebung", "bemerkung": "Doppelt"}
    client.post(schein.replace_url(), form)
    page = client.post(
        schein.ersatz.get().specific.edit_url(), form | {"bemerkung": "Nie geliefert"}, follow=True
    )
    assert all(text in page.text for text in ("Aufhebung des Scheins", "Nie geliefert", "aufgehoben: 0,000"))

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from billing.revision import services
from billing.revision.views import search
from foundation.documents import store
from foundation.documents.models import Document
from foundation.journal import services as journal
from foundation.journal.models import Entry
from tests import invoices
from tests.billing.revision.files import flipped, tamper
from tests.records import measure
from tests.world import World

ACROSS = ["search", "rechnungen", "nachweise", "all-flags", "all-notes", "journal"]
IN_AKTE = ["akte", "flags", "files", "notes", "pruefakte"]


def url(name, *rows):
    return reverse(f"revision:{name}", args=[row.pk for row in rows])


def fill(world):
    measure(world, {"01.0010": "300"})
    rechnung = invoices.settle(world)
    store.save(world.bau, rechnung, "Scan.txt", b"Scan", "scan")
    services.write_note(world.revision, world.vertrag, "Frage", rechnung=rechnung)
    journal.record(world.verwaltung, world.firma, f"Firma von {world.vertrag.nummer} angelegt.")
    return rechnung


def found(client, address, **query):
    return [row.record for row in client.get(address, query).context["table"].rows]


def test_each_page_opens_and_exports_for_those_who_may_see_it(world, client_of):
    fill(world)
    other = World()
    auditor, bau, an, foreign = map(client_of, (world.revision, world.bau, world.an, other.revision))
    for address in [url(name) for name in ACROSS]:
        assert [c.get(address).status_code for c in (auditor, bau, an)] == [200, 403, 403]
        assert f"{world.vertrag.nummer}" in auditor.get(address).text
        assert f">{world.vertrag.nummer}" not in foreign.get(address).text
        assert auditor.get(address, {"export": "xlsx"}).getvalue().startswith(b"PK")
    for address in [url(name, world.vertrag) for name in IN_AKTE]:
        assert [c.get(address).status_code for c in (auditor, bau, an, foreign)] == [200, 200, 404, 404]
        assert auditor.get(address, {"export": "xlsx"}).status_code == 200
    assert found(foreign, url("journal")) == []


def test_invoices_are_found_by_status_period_amount_and_firm(world, client_of):
    approved, draft = fill(world), invoices.draft(world)
    client, address = client_of(world.verwaltung), url("rechnungen")
    assert found(client, address, status="entwurf") == [draft]
    assert found(client, address, ab="142.800,00", hoechstens="142.800,00", q="Musterbau") == [approved]
    assert found(client, address, ab="142.800,01") == found(client, address, bis="31.12.2020") == []
    assert found(client, address, firma=world.other_contractor().firma_id) == []
    assert "Bitte prüfen Sie Ihre Angaben" in client.get(address, {"ab": "viel", "von": "31.02."}).text


def test_flags_are_listed_and_filtered(world, client_of):
    fill(world)
    client, address = client_of(world.revision), url("flags", world.vertrag)
    assert [flag.text[:10] for flag in found(client, address, art="Menge über 110 %")] == ["OZ 01.0010"]
    assert "Nichts gefunden" in client.get(address, {"art": "Korrektur"}).text


def test_flags_across_contracts_cost_the_same_however_many_there_are(world, client_of, monkeypatch):
    monkeypatch.setattr(search, "CONTRACTS_A_PAGE", 1)
    client, counts = client_of(world.revision), []
    for _ in range(3):
        with CaptureQueriesContext(connection) as queries:
            client.get(url("all-flags"), {"q": "Brücke"})
        counts.append(len(queries))
        world.contract()
    assert counts[1] == counts[2]


def test_journal_entries_lead_to_their_subjects(world, client_of):
    rechnung, client = fill(world), client_of(world.revision)
    entries = found(client, url("akte", world.vertrag), bereich="rechnung.", q="angeordnet")
    assert [client.get(url("subject", entry)).url for entry in entries] == [rechnung.get_absolute_url()]
    one_of_each = {entry.subject_type: entry for entry in Entry.objects.all()}.values()
    assert {client.get(url("subject", entry), follow=True).status_code for entry in one_of_each} == {200}
    assert {client_of(world.an).get(url("subject", entry)).status_code for entry in one_of_each} == {404}


def test_the_chain_is_checked_on_request(world, client_of):
    client, address = client_of(world.bau), url("akte", world.vertrag) + "?pruefen=1"
    assert "Die Kette ist lückenlos" in client.get(address).text
    tamper(lambda: Entry.objects.filter(number=2).update(person="Niemand"))
    assert "Eintrag 2: Der Inhalt wurde nachträglich verändert" in client.get(address).text


def test_one_click_starts_the_pruefakte(world, client_of):
    page = client_of(world.revision).post(url("pruefakte", world.vertrag), follow=True)
    assert "Prüfakte wird erstellt" in page.text


def test_anybody_checks_a_file_and_nothing_is_stored(sealed, world, client_of):
    def upload(data):
        return client_of(world.an).post(url("verify"), {"file": SimpleUploadedFile("a", data)}).text

    for data in (sealed.statement, sealed.pruefakte):
        page = upload(data)
        assert "hat die Prüfung bestanden" in page and "15.638,00" in page
    for data in (flipped(sealed.statement, 5000), b"Text"):
        assert "hat die Prüfung nicht bestanden" in upload(data)
    assert not Document.objects.exists()

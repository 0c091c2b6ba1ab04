import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from io import BytesIO
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, connection, transaction
from django.urls import reverse
from PIL import Image

from contracts.aufmass.models import Aufmassblatt
from contracts.mengen import services
from foundation.db.rows import fresh
from foundation.documents import queue, store
from foundation.errors import Refusal
from foundation.workflow import services as workflow
from tests.records import confirm, draft, measure, sign
from tests.world import PASSWORD, World

LINES = {"01.0010": "100"}


def test_both_parties_sign_on_the_page_and_neither_signs_twice(world, client_of):
    blatt = draft(world, LINES)
    url, data = reverse("mengen:sign", args=[blatt.pk]), {"seen": blatt.content_hash(), "secret": PASSWORD}
    assert client_of(world.an).get(url).status_code == 404
    assert client_of(world.bau).post(url, data | {"secret": "falsch"}).status_code == 200
    client_of(world.bau).post(url, data)
    with pytest.raises(Refusal, match="wartet auf Auftragnehmer"):
        services.sign(world.bau, blatt, data["seen"])
    assert "Betonstahl Widerlager" in client_of(world.an).get(url).text
    client_of(world.an).post(url, data)
    assert fresh(blatt).is_signed
    assert [v.content_hash for v in workflow.signatures(blatt)] == [fresh(blatt).content_hash()] * 2


def test_a_signature_covers_what_was_shown(world):
    blatt = draft(world, LINES)
    seen = blatt.content_hash()
    services.attach(world.bau, blatt, "Skizze", "skizze.pdf", b"%PDF-1.4")
    with pytest.raises(Refusal, match="hat sich geändert"):
        services.sign(world.bau, blatt, seen)
    with pytest.raises(PermissionDenied):
        services.sign(world.pruefung, blatt, blatt.content_hash())


def test_sending_back_voids_the_signature(world):
    blatt = draft(world, LINES, user=world.an)
    services.sign(world.an, blatt, blatt.content_hash())
    blatt = services.send_back(world.bau, blatt, "Maß stimmt nicht")
    assert (blatt.status, workflow.signatures(blatt).count()) == ("entwurf", 0)
    assert workflow.signatures(sign(world, blatt)).count() == 2


def test_a_discarded_draft_keeps_its_number(world, client_of):
    services.discard(world.bau, draft(world, LINES), "Versehen")
    draft(world, LINES)
    page = client_of(world.revision).get(reverse("mengen:nachweise", args=[world.vertrag.pk])).text
    assert all(text in page for text in ["Aufmaßblatt Nr. 1", "verworfen", "Aufmaßblatt Nr. 2"])


def test_the_paper_route_needs_a_scan(world, client_of):
    blatt = draft(world, LINES)
    url = reverse("mengen:paper", args=[blatt.pk])
    data = {"seen": blatt.content_hash(), "secret": PASSWORD, "eingang": "02.08.2013"}
    client = client_of(world.bau)
    assert "Der Scan muss" in client.post(url, data | {"scan": SimpleUploadedFile("a.pdf", b"Text")}).text
    client.post(url, data | {"scan": SimpleUploadedFile("a.pdf", b"%PDF-1.4")})
    blatt = fresh(blatt)
    assert (blatt.is_signed, blatt.eingang, store.of(blatt, "scan").count()) == (True, date(2013, 8, 2), 1)
    assert blatt.berechnungen.count() == 1


def test_signing_seals_one_pdf_with_original_durchschrift_and_photo(world):
    blatt, photo = draft(world, LINES), BytesIO()
    Image.new("RGB", (40, 30), "grey").save(photo, "PNG")
    services.attach(world.bau, blatt, "Foto <b>Nord</b>", "foto.png", photo.getvalue())
    sign(world, blatt)
    queue.run_pending()
    queue.run(queue.of(blatt).get().pk)
    document = store.of(blatt, "nachweis").get()
    text = subprocess.check_output(["pdftotext", store.path(document), "-"], text=True)
    assert document.sealed
    assert all(
        part in text for part in ["Original", "Durchschrift", "Foto <b>Nord</b>", "Ende der Eintragungen"]
    )


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("mengen_nachweis", "status = 'entwurf'"),
        ("mengen_anlage", "titel = 'x'"),
        ("mengen_buchung", "menge = 1"),
        ("aufmass_aufmassblatt", "monat = '2013-06'"),
        ("aufmass_messung", "ansatz = '999'"),
        ("aufmass_mengenberechnung", "status = 'entwurf'"),
        ("aufmass_rechenzeile", "menge = 999"),
    ],
)
def test_plain_sql_neither_changes_nor_deletes_what_is_signed(world, table, change):
    blatt = draft(world, LINES)
    services.attach(world.bau, blatt, "Skizze", "skizze.pdf", b"%PDF-1.4")
    confirm(world, sign(world, blatt).berechnungen.get())
    for statement in (f"UPDATE {table} SET {change}", f"DELETE FROM {table}"):
        with pytest.raises(DatabaseError, match="Festgeschrieben"), transaction.atomic():
            connection.cursor().execute(statement)


def test_no_line_is_added_to_a_signed_sheet(world):
    with pytest.raises(DatabaseError, match="Festgeschrieben"):
        measure(world, LINES).messungen.create(nr=2)


def test_people_who_save_at_once_get_numbers_without_a_gap(transactional_db):
    world, together = World(), Barrier(2)

    def save_five(user):
        try:
            for _ in range(5):
                together.wait(timeout=60)
                draft(world, LINES, user=user)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(save_five, [world.bau, world.an]))
    assert sorted(Aufmassblatt.objects.values_list("nummer", flat=True)) == list(range(1, 11))

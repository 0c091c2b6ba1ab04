import subprocess
from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.urls import reverse

from contracts.mengen import services as records
from contracts.mengen import worklist
from contracts.vertrag.models import Vertrag
from contracts.wiegeschein import services
from contracts.wiegeschein.models import Wiegeschein
from foundation.documents import queue, store
from foundation.documents.models import Job
from foundation.errors import Refusal
from tests.contracts.wiegeschein.tickets import DAY, LOADER, SCAN, booked, enter, seen, sign, weighed


def test_a_days_tickets_are_one_task_and_one_mail_and_post_with_the_second_signature(world):
    enter(world, {}, {}, LOADER)
    sign(world, world.an)
    assert [job.params["to"] for job in Job.objects.all()] == [world.bau.email]
    tasks = [item.task for item in worklist.items(world.bau, Vertrag.objects.all())]
    assert (tasks, booked(world)) == (["3 Wiegescheine vom 02.03.2026 unterzeichnen"], 0)
    sign(world, world.bau)
    assert (booked(world), Job.objects.filter(kind="nachweis.pdf").count()) == (70, 3)


def test_a_ticket_that_arrives_after_the_page_was_shown_is_not_signed_unseen(world):
    enter(world)
    shown = seen(world, world.an)
    enter(world)
    with pytest.raises(Refusal, match="Inhalt hat sich geändert"):
        services.sign_day(world.an, world.vertrag, DAY, shown)


def test_a_day_is_signed_whole_or_not_at_all(world):
    enter(world, {}, {"position": weighed(world, "01.0010")})
    weighed(world, "01.0010", einheit="kg")
    with pytest.raises(Refusal, match="jetzt die Einheit „kg“"):
        sign(world, world.an)
    assert set(Wiegeschein.objects.values_list("status", flat=True)) == {"entwurf"}


def test_staff_close_a_day_with_one_scan(world):
    scheine = enter(world, {}, {}, user=world.bau)
    answers = (DAY, seen(world, world.bau, paper=True), DAY, "scheine.pdf", SCAN)
    with pytest.raises(PermissionDenied):
        services.close_day_on_paper(world.an, world.vertrag, *answers)
    services.close_day_on_paper(world.bau, world.vertrag, *answers)
    assert (booked(world), [store.of(schein, "scan").count() for schein in scheine]) == (50, [1, 1])


@pytest.mark.parametrize(
    ("ticket", "cause"),
    [
        *[
            ({name: ""}, "fehlt")
            for name in ("scheinnummer", "lieferwerk", "baustelle", "waegegut", "fahrzeug")
        ],
        ({"uhrzeit": None}, "Uhrzeit"),
        ({"tara": None, "netto": D(25)}, "Brutto und Tara"),
        ({"netto": D(26)}, "ergibt 25,000 t"),
        ({"tara": D(40)}, "kleiner"),
        ({"brutto": D(39500), "tara": D(14500)}, "Stimmt die Einheit"),
        ({"fahrzeug": "x" * 41}, "mehr als 40 Zeichen"),
        ({"abfallschluessel": "1705"}, "sechs Ziffern"),
        ({"umrechnung": D(2)}, "nichts umgerechnet"),
        (LOADER | {"schaufeln": None}, "Schaufeln"),
        (LOADER | {"geeicht": False}, "Eicherklärung"),
        (LOADER | {"waage": "foerderband", "netto": None}, "Nettomasse"),
    ],
)
def test_one_faulty_ticket_saves_none(world, ticket, cause):
    with pytest.raises(Refusal, match=cause):
        enter(world, {}, ticket)
    assert not Wiegeschein.objects.exists()


def test_a_lieferschein_needs_only_its_net_mass(world):
    lacking = {"uhrzeit": None, "fahrzeug": "", "brutto": None, "tara": None}
    enter(world, lacking | {"belegart": "lieferschein", "netto": D("1.2")})
    sign(world)
    assert booked(world) == D("1.2")


def test_the_quantity_posts_in_the_positions_unit(world):
    beton = {"position": weighed(world, "01.0030")}
    for incomplete, cause in ((beton, "wie viele Tonnen"), (beton | {"umrechnung": D(2)}, "beruht")):
        with pytest.raises(Refusal, match=cause):
            enter(world, incomplete)
    converted = beton | {"umrechnung": D("2.4"), "umrechnung_grund": "Eignungsprüfung"}
    scheine = enter(world, converted, {"position": weighed(world, "01.0010", einheit="kg")})
    sign(world)
    assert (booked(world, "01.0030"), booked(world, "01.0010")) == (D("10.417"), 25000)
    assert scheine[0].content()["umrechnung"] == D("2.4")


def test_a_position_of_another_contract_is_refused(world):
    with pytest.raises(Refusal, match="in diesem Vertrag nicht"):
        enter(world, {"position": world.contract().positionen.get(oz="02.0020")})


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE mengen_nachweis SET datum = '2026-01-01'",
        "UPDATE wiegeschein_wiegeschein SET netto = 30",
        "DELETE FROM wiegeschein_wiegeschein",
        "DELETE FROM mengen_nachweis",
    ],
)
def test_plain_sql_cannot_touch_a_signed_ticket(world, statement):
    enter(world)
    sign(world)
    with pytest.raises(IntegrityError, match="Festgeschrieben"), transaction.atomic():
        connection.cursor().execute(statement)


def test_a_ticket_gets_its_sealed_pdf_once(world):
    [schein] = enter(world)
    sign(world)
    with pytest.raises(Refusal):
        records.sign(world.bau, schein, schein.content_hash())
    queue.run_pending()
    queue.run_pending()
    pdf = store.of(schein, "nachweis").get(sealed=True)
    text = subprocess.run(
        ["pdftotext", store.path(pdf), "-"], capture_output=True, text=True, check=True
    ).stdout
    assert "39,500 t brutto − 14,500 t Tara = 25,000 t" in text
    assert "Durchschrift" in text


def test_too_many_tickets_at_once_are_refused(world):
    with pytest.raises(Refusal, match="teilen Sie die Liste"):
        enter(world, *[{}] * 301)


def test_a_long_day_is_signed_page_by_page(world, monkeypatch):
    monkeypatch.setattr("contracts.wiegeschein.days.MOST_SIGNED", 2)
    enter(world, {}, {}, {})
    sign(world)
    assert booked(world) == 50
    sign(world)
    assert booked(world) == 75


def test_a_ticket_that_was_signed_twice_is_annulled_by_both_parties(world, client_of):
    same = {"scheinnummer": "7", "fahrzeug": "LKW 1"}
    _, double = enter(world, same, same)
    sign(world)
    annulment = same | {"belegart": "aufhebung", "bemerkung": "Doppelt erfasst"}
    with pytest.raises(Refusal, match="„Ersetzen“"):
        enter(world, annulment)
    with pytest.raises(Refusal, match="Grund"):
        enter(world, annulment | {"ersetzt": double, "bemerkung": ""})
    client = client_of(world.bau)
    assert 'value="aufhebung"' in client.get(double.replace_url()).text
    enter(world, annulment | {"ersetzt": double})
    sign(world, world.an)
    assert booked(world) == 50
    assert client.get(reverse("wiegeschein:sign", args=[world.vertrag.pk, DAY])).context["netto"] == 0
    sign(world, world.bau)
    assert booked(world) == client.get(double.day_url()).context["netto"] == 25
    assert not list(Wiegeschein.flags_in(world.vertrag))

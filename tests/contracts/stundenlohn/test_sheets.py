import subprocess
from datetime import date
from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction

from contracts.mengen import ledger
from contracts.mengen import services as records
from contracts.stundenlohn import services
from contracts.stundenlohn.models import Stundenlohnzettel, Stundenzeile
from foundation.db.rows import fresh
from foundation.documents import queue, store
from foundation.errors import Refusal
from foundation.workflow import services as workflow
from tests.contracts.stundenlohn.sheets import booked, draft, object_to, sign, submit


def kinds(flags):
    return [flag.kind for flag in flags]


def test_every_kind_of_line_posts_to_its_oz_once_both_have_signed(world):
    world.vertrag.positionen.filter(oz="01.0030").update(abrechnungsart="stundenlohn")
    beton = world.position("01.0030")
    others = [{"art": art, "position": beton} for art in ("stoff", "transport", "vorhaltung", "sonderkosten")]
    zettel = submit(world, ("Facharbeiter 1", "7.5"), {"art": "geraet", "bezeichnung": "Bagger"}, *others)
    assert booked(world) == 0
    sign(world.bau, zettel)
    assert (booked(world), ledger.quantities(world.vertrag)[beton.pk]) == (D("15.5"), 32)


@pytest.mark.parametrize(
    ("line", "head", "cause"),
    [
        ({"merkmal": ""}, {}, "Zeile 1: Die Berufs-"),
        ({"art": "geraet", "merkmal": " "}, {}, "Kenngröße"),
        ({"bezeichnung": ""}, {}, "Name"),
        ({"menge": D(0)}, {}, "über 0"),
        ({}, {"leistung": ""}, "Art der Leistung"),
        ({}, {"ort": ""}, "Baustelle"),
    ],
)
def test_a_sheet_without_the_required_fields_is_refused(world, line, head, cause):
    with pytest.raises(Refusal, match=cause):
        draft(world, line, **head)
    assert not Stundenlohnzettel.objects.exists()


def test_hours_need_a_position_in_hours_of_this_contract(world):
    with pytest.raises(Refusal, match="Einheit „t“"):
        draft(world, {"position": world.position("01.0010")})
    with pytest.raises(Refusal, match="in diesem Vertrag nicht"):
        draft(world, {"position": world.contract().positionen.get(oz="02.0030")})


def test_the_last_objection_is_signed_and_posts_while_the_claim_stays(world):
    zettel = submit(world, ("Facharbeiter 1", 8), ("Facharbeiter 2", 5))
    before = zettel.content_hash()
    for nr, anerkannt in ((1, 4), (1, 6), (2, 0)):
        object_to(world, zettel, anerkannt, nr)
    with pytest.raises(Refusal, match="Inhalt hat sich geändert"):
        records.sign(world.bau, zettel, before)
    zettel = sign(world.bau, zettel)
    assert (booked(world), [line.menge for line in zettel.lines], len(zettel.objections)) == (6, [8, 5], 3)
    assert [v.content_hash for v in workflow.signatures(zettel)] == [before, zettel.content_hash()]
    assert queue.of(zettel).get(kind="mail").params["to"] == world.an.email


@pytest.mark.parametrize("wrong", [{"anerkannt": 9}, {"anerkannt": -1}, {"nr": 2}, {"grund": " "}])
def test_an_impossible_objection_is_refused(world, wrong):
    zettel = submit(world)
    with pytest.raises(Refusal, match="Zeile"):
        object_to(world, zettel, **{"anerkannt": 1} | wrong)
    assert zettel.objections == []


def test_only_bauueberwachung_objects_and_only_before_it_signs(world):
    zettel = submit(world)
    with pytest.raises(PermissionDenied):
        services.object_to(world.an, zettel, zettel.content_hash(), {1: (D(1), "Grund")})
    sign(world.bau, zettel)
    with pytest.raises(Refusal, match="nur möglich, solange"):
        object_to(world, zettel, 1)


def test_objections_end_with_their_round(world):
    zettel = object_to(world, submit(world), 1)
    records.send_back(world.bau, zettel, "Bitte neu")
    line = Stundenzeile(
        position=world.position("02.0030"), bezeichnung="Helfer 1", merkmal="LG 1", menge=D(7)
    )
    services.change_zettel(world.an, zettel, None, [line])
    sign(world.bau, sign(world.an, zettel))
    assert (booked(world), zettel.einwendungen.count()) == (7, 1)


def test_a_replacement_reverses_the_old_sheet_and_is_no_double_booking(world):
    old = sign(world.bau, submit(world))
    new = submit(world, ("Facharbeiter 1", 5), ersetzt=old)
    assert [*old.flags(), *new.flags(), *new.flags_in(world.vertrag)] == []
    sign(world.bau, new)
    assert booked(world) == 5


def test_a_person_or_device_twice_or_over_24_hours_is_flagged(world):
    bagger = {"art": "geraet", "bezeichnung": "Bagger", "merkmal": "20 t"}
    first = submit(world, ("Facharbeiter 1", 12), bagger, bagger | {"merkmal": "5 t"})
    submit(world, ("Facharbeiter 1", 24), datum=date(2026, 3, 3))
    assert kinds(first.flags_in(world.vertrag)) == []
    second = draft(world, ("1, FACHARBEITER", "12.5"), bagger | {"merkmal": "20t"})
    assert kinds(first.flags()) == []
    expected = ["Doppelt eingetragen", "Über 24 Stunden", "Doppelt eingetragen"]
    assert kinds(second.flags()) == expected
    sign(world.an, second)
    assert kinds(first.flags_in(world.vertrag)) == expected
    sign(world.bau, object_to(world, second, 0))
    assert kinds(first.flags()) == ["Doppelt eingetragen"]


def test_a_booking_in_another_contract_is_flagged_without_naming_it(world, django_assert_num_queries):
    other = world.contract()
    submit(world, ("Facharbeiter 1", 17), vertrag=other)
    zettel = submit(world)
    with django_assert_num_queries(4):
        flags = list(zettel.flags_in(world.vertrag))
    assert kinds(flags) == ["Doppelt eingetragen", "Über 24 Stunden"]
    assert {flag.url for flag in flags} == {zettel.get_absolute_url()}
    assert not any(other.nummer in flag.text or "17" in flag.text for flag in flags)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE mengen_nachweis SET ort = 'x'",
        "UPDATE stundenlohn_stundenlohnzettel SET leistung = 'x'",
        "UPDATE stundenlohn_stundenlohnzettel SET fristablauf = '2026-01-01'",
        "UPDATE stundenlohn_stundenzeile SET menge = 9",
        "UPDATE stundenlohn_einwendung SET anerkannt = 8",
        "DELETE FROM stundenlohn_stundenlohnzettel",
        "DELETE FROM stundenlohn_stundenzeile",
        "DELETE FROM stundenlohn_einwendung",
        "INSERT INTO stundenlohn_einwendung (zettel_id, durchgang, nr, anerkannt, grund, person, time) "
        "SELECT zettel_id, durchgang, nr, 0, grund, person, time FROM stundenlohn_einwendung",
    ],
)
def test_plain_sql_cannot_touch_a_signed_sheet(world, statement):
    sign(world.bau, object_to(world, submit(world), 6))
    with pytest.raises(IntegrityError, match="Festgeschrieben"), transaction.atomic():
        connection.cursor().execute(statement)


def test_the_one_sealed_pdf_shows_the_objection(world):
    zettel = sign(world.bau, object_to(world, submit(world, ("<b>Helfer</b>", 8)), 6))
    queue.run_pending()
    queue.run_pending()
    pdf = store.of(fresh(zettel), "nachweis").get(sealed=True)
    text = subprocess.run(
        ["pdftotext", store.path(pdf), "-"], capture_output=True, text=True, check=True
    ).stdout
    assert "6,00 h anerkannt. Pause nicht abgezogen" in text
    assert "<b>Helfer</b>" in text

from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from contracts.mengen import services as records
from contracts.mengen import worklist
from contracts.stundenlohn import services
from contracts.stundenlohn.jobs import watch_deadlines
from contracts.vertrag.models import Vertrag
from foundation.db.rows import fresh
from foundation.documents import queue
from foundation.errors import Refusal
from foundation.journal.models import Entry
from tests.contracts.stundenlohn.sheets import DAY, SCAN, booked, draft, object_to, sign, submit
from tests.world import World


@pytest.fixture
def at(monkeypatch):
    """`at(3, 10)` sets the clock to that day of 2026; the hour is in UTC."""

    def move(month, day, hour=10):
        monkeypatch.setattr(timezone, "now", lambda: datetime(2026, month, day, hour, 30, tzinfo=UTC))

    move(3, 3)
    return move


def mails(zettel, word):
    return [job.params["to"] for job in queue.of(zettel).filter(kind="mail", title__contains=word)]


def receive(world, zettel, eingang=DAY, rueckgabe=None, scan=SCAN):
    return services.receive_paper(
        world.bau, zettel, zettel.content_hash(), eingang, "a.pdf", scan, rueckgabe=rueckgabe
    )


@pytest.mark.parametrize(("land", "due"), [("NW", date(2026, 6, 9)), ("NI", date(2026, 6, 8))])
def test_the_lands_holidays_lengthen_the_period(db, at, land, due):
    at(6, 1)
    world = World(land=land)
    submit(world)
    assert [item.due for item in worklist.items(world.bau, Vertrag.objects.all())] == [due]


def test_a_period_that_ends_on_saturday_warns_by_it_and_runs_to_monday(world, at):
    at(3, 7)
    zettel = submit(world)
    assert zettel.due() == date(2026, 3, 14)
    at(3, 16, 22)
    watch_deadlines()
    assert booked(world) == 0
    at(3, 16, 23)
    watch_deadlines()
    assert (booked(world), fresh(zettel).fristablauf) == (8, date(2026, 3, 16))


def test_the_reminder_is_mailed_once(world, at):
    zettel = submit(world)
    watch_deadlines()
    assert mails(zettel, "zurückzugeben") == []
    for day in (8, 8, 9, 10):
        at(3, day)
        watch_deadlines()
    assert mails(zettel, "bis zum 10.03.2026 zurückzugeben") == [world.bau.email]


def test_acceptance_after_an_outage_names_the_day_it_took_effect_and_happens_once(world, at):
    zettel = submit(world)
    at(4, 20)
    watch_deadlines()
    watch_deadlines()
    assert booked(world) == 8
    entry = Entry.objects.get(text__contains="mit Ablauf des 10.03.2026 als anerkannt")
    assert (entry.user, entry.time.date()) == (None, date(2026, 4, 20))
    assert queue.of(zettel).filter(kind="nachweis.pdf").count() == 1
    assert sorted(mails(zettel, "anerkannt")) == sorted([world.an.email, world.bau.email])
    assert [flag.kind for flag in zettel.flags_in(world.vertrag)] == ["Durch Fristablauf anerkannt"]


@pytest.mark.parametrize(
    "act",
    [
        lambda world, zettel: object_to(world, zettel, 1),
        lambda world, zettel: sign(world.bau, zettel),
        lambda world, zettel: records.send_back(world.bau, zettel, "falsch"),
        lambda world, zettel: records.send_back(world.an, zettel, "falsch"),
    ],
    ids=["object", "sign", "return", "withdraw"],
)
def test_nothing_gets_in_between_expiry_and_the_job(world, at, act):
    zettel = submit(world)
    at(3, 11)
    with pytest.raises(Refusal, match=r"mit Ablauf des 10\.03\.2026"):
        act(world, zettel)
    assert records.steps_for(world.bau, fresh(zettel)) == []


def test_objections_that_were_never_returned_have_no_effect(world, at):
    zettel = submit(world)
    signed = zettel.content_hash()
    object_to(world, zettel, 1)
    at(3, 11)
    watch_deadlines()
    assert (booked(world), fresh(zettel).content_hash()) == (8, signed)


def test_returning_stops_the_clock_and_resubmitting_starts_it_anew(world, at):
    zettel = submit(world)
    at(3, 10)
    records.send_back(world.bau, zettel, "Name fehlt")
    at(3, 23)
    watch_deadlines()
    assert booked(world) == 0
    assert sign(world.an, zettel).due() == date(2026, 3, 30)


def test_the_clock_of_a_paper_runs_from_its_receipt(world, at):
    at(3, 6)
    zettel = receive(world, draft(world, user=world.bau))
    assert zettel.due() == date(2026, 3, 9)
    sign(world.bau, object_to(world, zettel, 6))
    assert booked(world) == 6


@pytest.mark.parametrize("rueckgabe", [None, date(2026, 3, 10)])
def test_a_paper_that_was_kept_too_long_is_accepted_when_it_is_recorded(world, at, rueckgabe):
    at(4, 1)
    zettel = receive(world, draft(world, user=world.bau), rueckgabe=rueckgabe)
    assert (zettel.fristablauf, booked(world)) == (date(2026, 3, 9), 8)


def test_a_paper_returned_in_time_keeps_its_objections_however_late_it_is_recorded(world, at):
    at(4, 1)
    zettel = receive(world, draft(world, user=world.bau), rueckgabe=date(2026, 3, 9))
    watch_deadlines()
    sign(world.bau, object_to(world, zettel, 6))
    assert booked(world) == 6


@pytest.mark.parametrize(("day", "notes"), [(9, 0), (10, 1)])
def test_closing_a_late_paper_in_one_step_journals_the_acceptance(world, at, day, notes):
    at(3, day)
    zettel = draft(world, user=world.bau)
    records.sign_on_paper(world.bau, zettel, zettel.content_hash(), DAY, "a.pdf", SCAN)
    assert Entry.objects.filter(text__contains="Ablauf des 09.03.2026").count() == notes


@pytest.mark.parametrize(
    "wrong",
    [
        {"eingang": date(2026, 3, 1)},
        {"eingang": date(2026, 3, 4)},
        {"rueckgabe": date(2026, 3, 1)},
        {"scan": b"x"},
    ],
)
def test_an_impossible_receipt_is_refused(world, at, wrong):
    zettel = draft(world, user=world.bau)
    with pytest.raises(Refusal) as refusal:
        receive(world, zettel, **wrong)
    assert ([refusal.value.field], fresh(zettel).status) == (list(wrong), "entwurf")


def test_a_paper_that_staff_reopen_keeps_its_period(world, at):
    zettel = records.send_back(world.bau, receive(world, draft(world, user=world.bau)), "Tippfehler")
    assert [item.due for item in worklist.items(world.bau, Vertrag.objects.all())] == [date(2026, 3, 9)]
    at(3, 8)
    watch_deadlines()
    assert mails(zettel, "bis zum 09.03.2026 zurückzugeben") == [world.bau.email]
    at(3, 12)
    watch_deadlines()
    assert [flag.kind for flag in zettel.flags_in(world.vertrag)] == ["Frist abgelaufen"]
    with pytest.raises(Refusal, match=r"ging schon am 02\.03\.2026 ein"):
        receive(world, zettel, date(2026, 3, 12))
    assert (receive(world, zettel).fristablauf, booked(world)) == (date(2026, 3, 9), 8)


def test_reopening_a_paper_does_not_forget_that_it_was_returned_in_time(world, at):
    at(4, 1)
    zettel = receive(world, draft(world, user=world.bau), rueckgabe=date(2026, 3, 9))
    zettel = records.send_back(world.bau, zettel, "Tippfehler")
    assert zettel.due() is None
    records.sign_on_paper(world.bau, zettel, zettel.content_hash(), DAY, "a.pdf", SCAN)
    assert not Entry.objects.filter(text__contains="als anerkannt").exists()

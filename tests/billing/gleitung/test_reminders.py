from datetime import date

import pytest
from django.utils import timezone

from billing.gleitung import reminders
from billing.gleitung.services import meldung
from billing.gleitung.worklist import items
from billing.rechnung.services import approval
from billing.rechnung.services.conditions import record_abnahme
from contracts.vertrag.models import Vertrag
from foundation.documents import mail, queue
from tests.billing.gleitung import betonstahl as b
from tests.invoices import approve, settle
from tests.records import measure
from tests.world import World

SEPTEMBER = b.AUGUST.plus(1)


@pytest.fixture
def on(monkeypatch):
    return lambda *day: monkeypatch.setattr(timezone, "localdate", lambda *_: date(*day))


@pytest.fixture
def running(db):
    world = World(beginn=date(2013, 7, 20), ende=date(2013, 9, 5))
    b.agree_clause(world)
    return world


def test_a_month_is_missing_until_it_has_rows_or_a_nil_report(running, on):
    on(2013, 12, 1)
    assert reminders.missing_in(running.vertrag) == [b.JULY, b.AUGUST, SEPTEMBER]
    (item,) = items(running.an, Vertrag.objects.visible_to(running.an))
    assert (item.task, item.note) == ("Monatsmeldung für 07/2013 einreichen", "und 2 weitere")
    b.submit(running, b.ROWS[:2])
    nil = meldung.submit_nil(running.an, running.vertrag, SEPTEMBER)
    assert reminders.missing_in(running.vertrag) == []
    meldung.send_back(running.bau, nil, "Es wurde eingebaut")
    measure(running, {"01.0020": 5}, b.OCTOBER)
    assert reminders.missing_in(running.vertrag) == [SEPTEMBER, b.OCTOBER]


def test_the_contractor_is_mailed_once_a_month_from_the_tenth(running, on):
    def mailed(*day):
        on(*day)
        reminders.remind()
        return [job.title for job in queue.of(running.vertrag).filter(kind=mail.KIND)]

    assert mailed(2013, 8, 9) == []
    assert mailed(2013, 8, 10) == mailed(2013, 8, 11) == ["Monatsmeldung für 07/2013 fehlt"]
    assert len(mailed(2013, 9, 10)) == 2


def test_no_month_after_the_abnahme_is_missing(db, on):
    world = World(beginn=date(2013, 7, 20))
    b.agree_clause(world)
    on(2013, 12, 1)
    record_abnahme(world.bau, world.vertrag, datum=date(2013, 8, 30), ust_prozent=19)
    assert reminders.missing_in(world.vertrag) == [b.JULY, b.AUGUST]


def test_a_schlussrechnung_in_force_ends_all_reminders(running, on):
    on(2013, 12, 1)
    measure(running, {"01.0030": 5})
    final = settle(running, "schluss")
    assert reminders.missing_in(running.vertrag) == []
    approve(running, approval.request_cancellation(running.pruefung, final, "falsch"))
    assert reminders.missing_in(running.vertrag) == [b.JULY, b.AUGUST, SEPTEMBER]

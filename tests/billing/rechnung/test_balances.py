"""Nothing is paid twice, in whatever order invoices, payments, releases and cancellations come."""

from datetime import date
from decimal import Decimal as D

import pytest
from django.urls import reverse
from django.utils import timezone

from billing.rechnung.berechnung.payment import Split
from billing.rechnung.konto import konto
from billing.rechnung.services import approval, conditions, payment
from foundation.errors import Refusal
from tests.billing.rechnung.test_money import TERMS, exempt, tasks
from tests.invoices import accept_work, approve, now, pay, settle, submit
from tests.records import measure
from tests.world import World


@pytest.fixture
def world(db):
    made = World(**TERMS)
    measure(made, {"01.0010": 100})
    exempt(made)
    return made


def cancel(world, rechnung):
    return approve(world, approval.request_cancellation(world.pruefung, rechnung, "falsch"))


def release(world, amount):
    return approval.request_release(world.pruefung, world.vertrag, "sicherheit", D(amount), "Grund")


def open_balances(world):
    return [row.offen for row in konto(world.vertrag).rows]


def record(world, rechnung, transfer, skonto):
    return payment.record_payment(
        world.pruefung, rechnung, timezone.localdate(), Split(D(transfer), D(skonto))
    )


def add_buergschaft(world, betrag):
    fields = {"art": "erfuellung", "buerge": "Bank", "betrag": D(betrag), "erhalten_am": date(2013, 3, 1)}
    return conditions.add_buergschaft(world.pruefung, world.vertrag, **fields)


def test_what_was_paid_on_a_cancelled_abschlag_counts_towards_the_corrected_one(world):
    wrong = settle(world)
    pay(world, wrong)
    cancel(world, wrong)
    measure(world, {"01.0010": 10})
    corrected = settle(world)
    assert (corrected.faellig, corrected.zahlbetrag) == (D(47_124), D(4_284))
    paid = pay(world, corrected)
    assert (paid.ueberweisung, paid.skonto) == (D("4198.32"), D("85.68"))
    assert (open_balances(world), tasks(world)) == ([0, 0, 0], [])


@pytest.mark.parametrize(("repaid", "payable"), [(0, 4_284), (1_000, 5_284), (4_284, 8_568)])
def test_an_abschlag_sets_off_what_is_left_of_a_rueckforderung(world, repaid, payable):
    pay(world, settle(world))
    negative = settle(world, claims={"01.0010": 90})
    if repaid:
        pay(world, negative, -repaid)
    measure(world, {"01.0010": 10})
    assert settle(world).faellig == D(8_568)
    assert open_balances(world) == [0, 0, D(payable)]


def test_a_balance_paid_with_a_cancelled_schlussrechnung_is_not_opened_again(world):
    pay(world, settle(world), 40_000)
    final = settle(world, "schluss")
    pay(world, final, 6_172)
    cancel(world, final)
    assert open_balances(world) == [0, 0, D(-3_332)]
    again = settle(world, "schluss")
    assert (again.faellig, again.zahlbetrag, again.result.skonto) == (D(3_332), 0, 0)


def test_cancelling_back_to_the_start_leaves_exactly_what_was_paid_to_be_repaid(world):
    first = settle(world)
    pay(world, first, 40_000)
    final = settle(world, "schluss")
    freed = approve(world, release(world, 1_000))
    pay(world, freed)
    for each in (freed, final, first):
        cancel(world, each)
    assert (sum(open_balances(world)), konto(world.vertrag).retained) == (D(-41_000), {})
    assert settle(world).zahlbetrag == D(1_840)


def test_the_payment_page_warns_of_an_excess_elsewhere_and_of_a_pending_cancellation(world, client_of):
    pay(world, settle(world), 43_000)
    measure(world, {"01.0010": 10})
    second = settle(world)
    approval.request_cancellation(world.pruefung, second, "falsch")
    page = client_of(world.pruefung).get(reverse("rechnung:payment", args=[second.pk])).text
    assert "160,00\u00a0€ zurückzuzahlen" in page
    assert "Stornierung Nr. 1 ist veranlasst" in page


def test_a_part_payment_earns_only_its_share_of_the_skonto(world):
    rechnung = settle(world)
    with pytest.raises(Refusal, match=r"höchstens 37,14.€ Skonto"):
        record(world, rechnung, 1_000, "856.80")
    record(world, rechnung, 980, 20)
    assert (pay(world, rechnung).skonto, open_balances(world)) == (D("836.80"), [0])


def test_the_contractor_repays_no_skonto_that_it_never_received(world):
    wrong = settle(world)
    pay(world, wrong)
    record(world, cancel(world, wrong), "-41983.20", "-856.80")
    assert open_balances(world) == [0, 0]


def test_a_release_cannot_slip_behind_the_schlussrechnung_and_free_the_security_for_defects(world):
    settle(world)
    accept_work(world)
    final = submit(world, "schluss")
    with pytest.raises(Refusal, match="Zuerst muss Schlussrechnung"):
        release(world, 1_000)
    approve(world, final)
    assert "Sicherheit für Mängelansprüche" in now(release(world, 1_000)).statement.ergebnis.posten[0].text


def test_an_old_release_does_not_eat_the_retention_after_a_buergschaft_is_returned(world):
    settle(world)
    approve(world, release(world, 4_760))
    held = add_buergschaft(world, 50_000)
    settle(world)
    conditions.return_buergschaft(world.pruefung, held, date(2013, 9, 1))
    measure(world, {"01.0010": 10})
    assert (settle(world).faellig, konto(world.vertrag).einbehalten) == (D(4_284), D(476))


def test_a_buergschaft_that_is_too_low_is_named_before_the_retention_is_given_up(world):
    add_buergschaft(world, 100)
    assert any("deckt 100,00" in note for note in now(submit(world)).statement.hinweise)

"""Payments, retentions, cancellations and the end of a contract."""

from datetime import date, timedelta
from decimal import Decimal as D

import pytest
from django.db import transaction
from django.utils import timezone
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from billing.preise.services import set_values
from billing.rechnung import flags, worklist
from billing.rechnung.berechnung.payment import Split
from billing.rechnung.konto import konto
from billing.rechnung.models import Mitteilung
from billing.rechnung.services import approval, bauabzug, checking, conditions, payment
from foundation.errors import Refusal
from foundation.money import total
from tests.billing.gleitung import betonstahl
from tests.invoices import accept_work, approve, pay, settle, submit
from tests.records import measure
from tests.world import World

TERMS = {"einbehalt_prozent": D(10), "sicherheit_prozent": D(5), "maengelsicherheit_prozent": D(3)}
TERMS |= {"skonto_prozent": D(2), "skonto_tage": 10}


@pytest.fixture
def world(db):
    made = World(**TERMS)
    measure(made, {"01.0010": 100})
    return made


def exempt(world, art="bescheinigung"):
    year = timezone.localdate().year
    valid = {"von": date(year, 1, 1), "bis": date(year, 12, 31)}
    return bauabzug.add_freistellung(world.pruefung, world.vertrag, art=art, nummer="1", **valid)


def tasks(world, today=None):
    return [task.text for task in worklist.tasks([world.vertrag], today or timezone.localdate())]


def test_transfer_skonto_and_tax_together_settle_an_invoice(world):
    paid = pay(world, settle(world))
    assert (paid.ueberweisung, paid.skonto, paid.bauabzugsteuer) == (D("35685.72"), D("856.80"), D("6297.48"))
    assert (konto(world.vertrag).offen, tasks(world)) == (0, [])


def test_skonto_and_freistellung_depend_on_the_day(world):
    rechnung, today = settle(world), timezone.localdate()
    row, certificate = konto(world.vertrag).row(rechnung), exempt(world)
    assert payment.suggestion(row, today) == Split(D("41983.20"), D("856.80"))
    bauabzug.revoke_freistellung(world.pruefung, world.vertrag, certificate, today + timedelta(days=1))
    late = rechnung.skontofrist.ends + timedelta(days=1)
    assert payment.suggestion(row, late) == Split(D(36_414), D(0), D(6_426))


def test_the_5000_euro_limit_counts_over_all_contracts_of_the_firm(world):
    exempt(world, "bagatelle")
    pay(world, settle(world), 3_000)
    world.vertrag = world.contract()
    today = timezone.localdate()
    assert [bool(bauabzug.exemption(world.firma, today, D(sum_))) for sum_ in ("2000", "2000.01")] == [
        True,
        False,
    ]


def test_a_payment_against_the_rules_needs_a_reason_and_is_flagged_until_reversed(world):
    rechnung, today = settle(world), timezone.localdate()
    with pytest.raises(Refusal, match=r"7\.500,00.€ Bauabzugsteuer.*offen sind 42\.840,00"):
        payment.record_payment(world.pruefung, rechnung, today, Split(D(50_000)))
    wrong = pay(world, rechnung, 50_000)
    assert [flag.kind for flag in flags.flags(world.vertrag)] == ["Überzahlung", "Abweichende Zahlung"]
    payment.reverse_payment(world.pruefung, wrong, "vertippt")
    assert (konto(world.vertrag).offen, list(flags.flags(world.vertrag))) == (D(42_840), [])
    with pytest.raises(Refusal, match="schon storniert"):
        payment.reverse_payment(world.pruefung, wrong, "noch einmal")


def test_a_payment_form_sent_twice_records_once(world):
    arguments = (world.pruefung, settle(world), timezone.localdate(), Split(D(85), D(0), D(15)))
    payment.record_payment(*arguments, seen_open=D(42_840))
    with pytest.raises(Refusal, match="Inzwischen"):
        payment.record_payment(*arguments, seen_open=D(42_840))


def test_the_schlussrechnung_takes_over_all_open_balances(world):
    first = settle(world)
    pay(world, first, 40_000)
    final = settle(world, "schluss")
    assert (final.faellig, final.zahlbetrag) == (D(3_332), D(6_172))
    assert [row.offen for row in konto(world.vertrag).rows] == [0, D(6_172)]
    with pytest.raises(Refusal, match="verrechnet"):
        pay(world, first, 1)


def test_the_vat_rate_at_abnahme_governs_the_whole_work(world):
    settle(world)
    accept_work(world, ust_prozent=D(16))
    assert settle(world, "schluss").result.brutto == D(46_400)


def test_a_retention_is_released_once_and_not_retained_again(world):
    settle(world)
    with pytest.raises(Refusal, match=r"einbehalten sind 4\.760,00"):
        approval.request_release(world.pruefung, world.vertrag, "sicherheit", D(4_761), "zu viel")
    release = approve(
        world, approval.request_release(world.pruefung, world.vertrag, "sicherheit", D(760), "Teil")
    )
    assert (release.faellig, konto(world.vertrag).einbehalten) == (D(760), D(4_000))
    assert (settle(world).faellig, konto(world.vertrag).einbehalten) == (0, D(4_000))


def test_the_security_for_defects_is_released_after_the_schlussrechnung(world):
    settle(world, "schluss")
    assert "Sicherheit für Mängelansprüche freigeben" not in tasks(world, date(2015, 10, 1))
    assert "Sicherheit für Mängelansprüche freigeben" in tasks(world, date(2015, 11, 1))
    approve(
        world, approval.request_release(world.pruefung, world.vertrag, "sicherheit", D(1_428), "Frist um")
    )
    assert (konto(world.vertrag).angeordnet, konto(world.vertrag).retained) == (D(47_600), {})


def test_a_buergschaft_frees_the_retention_and_is_flagged_when_too_low(world):
    settle(world)
    fields = {"art": "erfuellung", "buerge": "Bank", "betrag": D(100), "erhalten_am": date(2013, 3, 1)}
    conditions.add_buergschaft(world.pruefung, world.vertrag, rueckgabe_ab=date(2014, 1, 1), **fields)
    assert settle(world).faellig == D(4_760)
    assert "Bürgschaft zu niedrig" in [flag.kind for flag in flags.flags(world.vertrag)]
    assert "Bürgschaft für Vertragserfüllung (Bank) zurückgeben" in tasks(world)


def test_a_deduction_carries_forward_until_it_is_lifted(world):
    penalty = conditions.add_abzug(
        world.bau, world.vertrag, art="vertragsstrafe", text="Verzug", betrag=D(840)
    )
    assert [settle(world).faellig, settle(world).faellig] == [D(42_000), 0]
    conditions.lift_abzug(world.pruefung, penalty, "Frist verlängert")
    assert settle(world).faellig == D(840)


def test_only_the_last_invoice_is_cancelled_and_what_was_paid_on_it_is_claimed_back(world):
    first = settle(world)
    measure(world, {"01.0010": 10})
    second = settle(world)
    pay(world, first), pay(world, second, 1_000)
    with pytest.raises(Refusal, match="nur die zuletzt"):
        approval.request_cancellation(world.pruefung, first, "falsch")
    storno = approve(world, approval.request_cancellation(world.pruefung, second, "falsch"))
    assert (storno.faellig, storno.zahlbetrag, konto(world.vertrag).last) == (D(-4_284), D(-1_000), first)
    again = settle(world)
    assert (str(again), again.faellig, konto(world.vertrag).offen) == (
        "2. Abschlagsrechnung Nr. R-4",
        D(4_284),
        D(3_284),
    )


def test_the_vorbehalt_periods_run_from_receipt(world):
    notice = payment.issue_mitteilung(world.pruefung, settle(world, "schluss"))
    Mitteilung.objects.update(datum=date(2026, 1, 2))
    with pytest.raises(Refusal, match="aufeinander folgen"):
        payment.record_vorbehalt(world.pruefung, notice, None, date(2026, 2, 3), None)
    payment.record_vorbehalt(world.pruefung, notice, date(2026, 1, 3), date(2026, 2, 3), None)
    notice.refresh_from_db()
    assert (notice.vorbehaltsfrist.ends, notice.begruendungsfrist.ends) == (
        date(2026, 2, 2),
        date(2026, 3, 2),
    )
    assert "Vorbehalt verspätet" in [flag.kind for flag in flags.flags(world.vertrag)]


def _event(world, reihe, kind, size):
    """One thing that can happen to a running contract. `size` lies between 0,001 and 99,999."""
    account, cents = konto(world.vertrag), round(size * 37, 2)
    if kind == "work":
        measure(world, {"01.0010": size, "01.0030": size}, betonstahl.OCTOBER)
        betonstahl.report(world, [("01.0010", betonstahl.OCTOBER, size)])
    elif kind == "replace":
        measure(world, {"01.0030": size}, ersetzt=measure(world, {"01.0030": 50}))
    elif kind == "index":
        set_values(
            world.verwaltung, reihe, {betonstahl.OCTOBER: 60 + size * 2}, "Destatis", grund="berichtigt"
        )
    elif kind == "abschlag":
        settle(world)
    elif kind == "corrected abschlag":
        rechnung = submit(world)
        checking.correct(world.bau, rechnung, None, {world.position("01.0030").pk: (size, "geschätzt")})
        approve(world, rechnung)
    elif kind == "umlage":
        conditions.add_abzug(world.bau, world.vertrag, art=kind, text="Strom", prozent=round(size / 50, 3))
    elif kind in ("minderung", "maengeleinbehalt", "vertragsstrafe"):
        conditions.add_abzug(world.bau, world.vertrag, art=kind, text="Grund", betrag=cents)
    elif kind == "pay" and (rows := [row for row in account.rows if row.offen]):
        pay(world, rows[-1].rechnung, cents if size > 50 else None)
    elif kind == "release" and account.retained:
        key, held = max(account.retained.items())
        approve(
            world, approval.request_release(world.pruefung, world.vertrag, key, min(held, cents), "Grund")
        )
    elif kind == "cancel" and account.in_force:
        approve(world, approval.request_cancellation(world.pruefung, account.in_force[-1], "Grund"))


KINDS = ["abschlag", "corrected abschlag", "work", "replace", "index", "pay", "release", "cancel"]
KINDS += ["abschlag", "pay", "umlage", "minderung", "maengeleinbehalt", "vertragsstrafe"]
EVENTS = st.tuples(st.sampled_from(KINDS), st.decimals("0.001", "99.999", places=3))


@settings(max_examples=12, suppress_health_check=list(HealthCheck))
@given(events=st.lists(EVENTS, min_size=6, max_size=12))
def test_all_amounts_due_with_retentions_and_penalty_make_the_final_gross_sum(db, events):
    with transaction.atomic():
        world = World(nachlass_prozent=D("2.5"), **TERMS)
        reihe = betonstahl.agree_clause(world)
        for kind, size in [("work", D(90)), *events]:
            _event(world, reihe, kind, size)
        final = settle(world, "schluss").result
        _event(world, reihe, "release", events[0][1])
        account = konto(world.vertrag)
        due = total(world.vertrag.rechnungen.approved().values_list("faellig", flat=True))
        penalty = total(world.vertrag.abzuege.filter(art="vertragsstrafe").values_list("betrag", flat=True))
        assert due + account.einbehalten + penalty == final.brutto
        assert total(row.offen for row in account.rows) == due - account.beglichen
        transaction.set_rollback(True)

from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from decimal import Decimal as D
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from billing.preise.services import set_values
from billing.rechnung import jobs
from billing.rechnung.assemble import stored
from billing.rechnung.berechnung.statement import recompute
from billing.rechnung.services import approval, checking, claim, conditions
from contracts.vertrag.models import Position
from contracts.vertrag.services.vertrag import add_member
from foundation.accounts.roles import Role
from foundation.db.rows import fresh
from foundation.documents.models import Job
from foundation.errors import Refusal
from foundation.months import Month
from foundation.workflow import services as workflow
from tests.billing.gleitung import betonstahl
from tests.invoices import accept_work, approve, build_bridge, certify, draft, now, pay, settle, submit
from tests.records import measure
from tests.world import World


@pytest.fixture
def rechnung(world):
    measure(world, {"01.0010": 100})
    return submit(world)


def test_the_bridge_is_settled_in_three_cumulative_invoices(world):
    build_bridge(world)
    first = settle(world, stichtag=date(2013, 8, 31))
    second = settle(world, stichtag=date(2013, 10, 31))
    pay(world, first), pay(world, second)
    final = settle(world, "schluss")
    assert [(r.result.gleitung, r.faellig) for r in (first, second, final)] == [
        (0, D(95_200)),
        (D(15_638), D("554109.22")),
        (D(15_638), 0),
    ]
    assert str(second) == "2. Abschlagsrechnung Nr. R-2"
    assert recompute(stored(final.stand_id).statement) == []


def test_the_checked_quantity_starts_as_the_lower_of_claim_and_mengenbuch(world):
    measure(world, {"01.0010": 100, "01.0020": 50})
    lines = now(submit(world, claims={"01.0010": 120, "01.0020": 40, "01.0030": 1})).statement.zeilen
    assert [(line.gefordert, line.mengenbuch, line.geprueft) for line in lines] == [
        (120, 100, 100),
        (40, 50, 40),
        (1, 0, 0),
    ]
    assert lines[0].nachweise == "Aufmaßblatt Nr. 1"


def test_more_than_the_mengenbuch_needs_a_reason_on_an_abschlag(world, rechnung):
    pk = world.position("01.0010").pk
    with pytest.raises(Refusal, match="braucht einen Grund"):
        checking.correct(world.bau, rechnung, None, {pk: (D(110), " ")})
    checking.correct(world.bau, rechnung, None, {pk: (D(110), "eingebaut, Aufmaß folgt")})
    assert approve(world, rechnung).result.netto == D(44_000)


def test_more_than_the_mengenbuch_is_impossible_on_the_schlussrechnung(world):
    sheet, pk = measure(world, {"01.0010": 100}), world.position("01.0010").pk
    accept_work(world)
    final = submit(world, "schluss")
    with pytest.raises(Refusal, match="nicht mehr vergüten"):
        checking.correct(world.bau, final, None, {pk: (D(101), "Grund")})
    checking.correct(world.bau, final, None, {pk: (D(99), "Grund")})
    measure(world, {"01.0010": 90}, ersetzt=sheet)
    with pytest.raises(Refusal, match="99 statt 90"):
        certify(final, world.bau)


def test_the_schlussrechnung_waits_for_abnahme_reports_and_index(world):
    reihe, november = build_bridge(world), Month(2013, 11)
    measure(world, {"01.0020": 10}, november)
    final = submit(world, "schluss")
    assert ["Abnahme" in now(final).blockers[0], "fehlenden 10" in now(final).blockers[1]] == [True, True]
    accept_work(world)
    betonstahl.report(world, [("01.0020", november, 10)])
    with pytest.raises(Refusal, match=r"Betonstahl.*11/2013"):
        certify(final, world.bau)
    set_values(world.verwaltung, reihe, {november: D("124.8")}, "Destatis")
    assert approve(world, final).result.gleitung == D("15793.50")


def test_steps_come_in_order_and_each_from_its_role(world, rechnung):
    for user in (world.an, world.revision, world.verwaltung):
        with pytest.raises(PermissionDenied):
            certify(rechnung, user)
    with pytest.raises(Refusal, match="jetzt nicht möglich"):
        certify(rechnung, world.anordnung)


def test_whoever_certified_cannot_approve_even_in_a_later_round(world, rechnung):
    other = world.user("Zweite Prüfung")
    add_member(world.verwaltung, world.vertrag, other, Role.RECHNUNGSPRUEFUNG)
    add_member(world.verwaltung, world.vertrag, world.pruefung, Role.ANORDNUNG)
    approval.send_back(world.anordnung, certify(rechnung, world.bau, world.pruefung), "Bitte noch einmal")
    with pytest.raises(Refusal, match="Vier-Augen"):
        certify(rechnung, world.bau, other, world.pruefung)


def test_whoever_approved_cannot_record_the_payment(world, rechnung):
    add_member(world.verwaltung, world.vertrag, world.anordnung, Role.RECHNUNGSPRUEFUNG)
    approve(world, rechnung)
    world.pruefung = world.anordnung
    with pytest.raises(Refusal, match="Vier-Augen"):
        pay(world, rechnung)


def test_a_deduction_voids_the_certifications_at_once(world, rechnung):
    certify(rechnung, world.bau, world.pruefung)
    conditions.add_abzug(world.pruefung, world.vertrag, art="minderung", text="Ebenheit", betrag=D(100))
    voided = fresh(rechnung)
    assert (voided.status, [each.action for each in workflow.signatures(voided)]) == (
        "wartet_bau",
        ["submit"],
    )


@pytest.mark.parametrize("noticed_by", ["the next signer", "the periodic job"])
def test_a_corrected_index_voids_the_certifications(world, noticed_by):
    reihe = build_bridge(world)
    certified = certify(submit(world), world.bau, world.pruefung)
    set_values(world.verwaltung, reihe, {betonstahl.OCTOBER: D(125)}, "Destatis", grund="berichtigt")
    if noticed_by == "the periodic job":
        jobs.void_outdated_certifications()
    else:
        with pytest.raises(Refusal, match="hinfällig"):
            certify(certified, world.anordnung)
    assert fresh(certified).status == "wartet_bau"


def test_work_after_the_stichtag_leaves_the_certifications_standing(world):
    measure(world, {"01.0010": 100})
    certified = certify(submit(world, stichtag=date(2013, 7, 31)), world.bau, world.pruefung)
    measure(world, {"01.0010": 50}, Month(2013, 8))
    assert certify(certified, world.anordnung).result.netto == D(40_000)


def test_a_signature_on_outdated_figures_is_refused(world, rechnung):
    seen = now(rechnung).content_hash
    measure(world, {"01.0010": 1})
    with pytest.raises(Refusal, match="hat sich geändert"):
        approval.certify(world.bau, rechnung, seen)


def test_an_approved_invoice_outlives_changes_and_the_next_one_corrects(world, client_of):
    reihe = build_bridge(world)
    first = settle(world)

    def page():
        text = client_of(world.revision).get(first.get_absolute_url()).text
        return text[text.index("<main") :]

    before = page()
    set_values(world.verwaltung, reihe, {betonstahl.OCTOBER: D(125)}, "Destatis", grund="berichtigt")
    measure(world, {"01.0010": 90}, ersetzt=world.vertrag.nachweise.get(art="aufmassblatt", nummer=1))
    Position.objects.filter(oz="01.0020").update(ep=D(449), kurztext="anders")
    assert page() == before
    second = settle(world)
    assert second.faellig == second.result.brutto - first.faellig < 0
    assert "10/2013 von 124,8 auf 125" in " ".join(stored(second.stand_id).statement.hinweise)


def test_invoices_are_certified_in_their_order(world, rechnung):
    second = submit(world)
    with pytest.raises(Refusal, match=r"Zuerst muss 1\. Abschlagsrechnung"):
        certify(second, world.bau)
    approval.reject(world.bau, rechnung, "Aufmaß fehlt")
    assert approve(world, second).faellig == D(47_600)


def test_nothing_follows_the_schlussrechnung_and_no_number_or_period_repeats(world, rechnung):
    with pytest.raises(Refusal, match="Diese Nummer"):
        draft(world, nummer=rechnung.nummer)
    with pytest.raises(Refusal, match="rechnet schon bis"):
        draft(world, stichtag=date(2013, 1, 1))
    submit(world, "schluss")
    with pytest.raises(Refusal, match="liegt schon Schlussrechnung"):
        draft(world)


def test_a_teilschlussrechnung_is_only_filed(world, client_of):
    filed = submit(world, "teilschluss")
    assert filed.status == "abgelegt"
    assert "nur abgelegt und nicht abgerechnet" in client_of(world.bau).get(filed.get_absolute_url()).text


def test_a_paper_invoice_needs_its_scan_and_counts_from_receipt(world):
    measure(world, {"01.0010": 100})
    paper = draft(world, user=world.pruefung, datum=date(2026, 3, 10), stichtag=date(2026, 2, 28))
    arguments = (world.pruefung, paper, now(paper).content_hash, date(2026, 3, 13))
    with pytest.raises(Refusal, match="Scan"):
        claim.receive(*arguments, None)
    due = claim.receive(*arguments, ("scan.pdf", b"%PDF-")).zahlungsfrist
    assert (due.warn_by, due.ends) == (date(2026, 4, 3), date(2026, 4, 7))


def test_deadlines_are_mailed_once_when_they_come_near(world, rechnung, monkeypatch):
    reminders = Job.objects.filter(title__startswith="Frist")
    jobs.remind_of_deadlines()
    assert not reminders.exists()
    later = timezone.localdate() + timedelta(days=17)
    monkeypatch.setattr(timezone, "localdate", lambda *_: later)
    jobs.remind_of_deadlines(), jobs.remind_of_deadlines()
    assert [job.params["to"] for job in reminders] == [world.bau.email]


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE rechnung_rechnung SET faellig = 1",
        "UPDATE rechnung_rechnung SET status = 'entwurf'",
        "DELETE FROM rechnung_rechnung",
        "UPDATE rechnung_rechnungszeile SET menge = 1",
        "DELETE FROM rechnung_rechnungszeile",
        "UPDATE rechnung_stand SET daten = ''",
        "UPDATE rechnung_zahlung SET ueberweisung = 1",
        "DELETE FROM workflow_vermerk",
    ],
)
def test_plain_sql_cannot_change_an_approved_invoice(world, rechnung, sql):
    pay(world, approve(world, rechnung))
    with (
        pytest.raises(IntegrityError, match="Festgeschriebene"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        cursor.execute(sql)


def test_two_people_approving_at_once_approve_once(transactional_db):
    world = World()
    second = world.user("Zweite Anordnung")
    add_member(world.verwaltung, world.vertrag, second, Role.ANORDNUNG)
    measure(world, {"01.0010": 100})
    ready = certify(submit(world), world.bau, world.pruefung)
    seen, together = now(ready).content_hash, Barrier(2)

    def attempt(user):
        together.wait()
        try:
            return approval.certify(user, ready, seen).status
        except Refusal:
            return "refused"
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(attempt, [world.anordnung, second])) == ["angeordnet", "refused"]
    assert Job.objects.filter(kind="rechnung.pdf").count() == 1

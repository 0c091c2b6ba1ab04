"""Recording what was paid, and telling the contractor of the Schlusszahlung."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from billing.rechnung.berechnung.payment import Split, bauabzugsteuer, gegenleistung, split
from billing.rechnung.konto import Row, konto
from billing.rechnung.models import Mitteilung, Rechnung, Zahlung
from billing.rechnung.models.rechnung import IN_CHECK
from billing.rechnung.services.approval import void_outdated
from billing.rechnung.services.bauabzug import exemption
from billing.rechnung.services.steps import AN, PRUEFUNG
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.documents import mail, queue
from foundation.errors import Refusal
from foundation.german import day, euro
from foundation.journal import services as journal
from foundation.money import ZERO, percent_of, total
from foundation.workflow import services as workflow
from foundation.workflow.services import require_past


def payable_row(user: User, rechnung: Rechnung) -> Row:
    if not rechnung.is_approved:
        raise Refusal(f"{rechnung} ist nicht angeordnet.")
    if workflow.history(rechnung).filter(user=user, action="approve").exists():
        raise Refusal(
            "Vier-Augen-Prinzip: Sie haben diese Rechnung angeordnet und dürfen ihre Zahlung nicht erfassen."
        )
    row = konto(rechnung.vertrag).row(rechnung)
    if row.taken_over_by:
        raise Refusal(
            f"Der Saldo dieser Rechnung ist in {row.taken_over_by} verrechnet. Bitte erfassen Sie die Zahlung dort."
        )
    return row


def _skonto_left(row: Row, on: date) -> Decimal:
    period = row.rechnung.skontofrist
    taken = total(zahlung.skonto for zahlung in row.zahlungen)
    return max(row.rechnung.result.skonto - taken, ZERO) if period and on <= period.ends else ZERO


def _withholds(row: Row, on: date, payment: Decimal) -> bool:
    rechnung = row.rechnung
    return not exemption(rechnung.vertrag.firma, on, gegenleistung(payment, rechnung.result.steuer))


def suggestion(row: Row, on: date) -> Split:
    """How the open balance is settled on that day."""
    skonto = _skonto_left(row, on)
    return split(
        row.offen, skonto, row.rechnung.result.steuer, withhold=_withholds(row, on, row.offen - skonto)
    )


def cautions(row: Row) -> Iterator[str]:
    """What speaks against settling the open balance just as it stands."""
    rechnung, account = row.rechnung, konto(row.rechnung.vertrag)
    if storno := rechnung.stornos.filter(status__in=IN_CHECK).first():
        yield f"{storno} ist veranlasst und hebt diese Rechnung auf, sobald sie angeordnet ist."
    if row.offen > 0:
        for other in (other for other in account.rows if other.offen < 0):
            yield (
                f"Zu {other.rechnung} sind {euro(-other.offen)} zurückzuzahlen. Um aufzurechnen, erfassen Sie "
                "den Betrag dort als Rückzahlung und hier als Teil der Zahlung; überwiesen wird nur der Rest."
            )
    elif row.offen and (taken := total(zahlung.skonto for zahlung in account.zahlungen)):
        yield (
            f"Bisher wurden {euro(taken)} Skonto abgezogen. Den Teil davon, der auf die Rückforderung entfällt, "
            "hat der Auftragnehmer nie erhalten; tragen Sie ihn mit Minuszeichen als Skonto ein."
        )


def _skonto_departure(row: Row, on: date, paid: Split) -> Iterator[str]:
    """A part payment earns its share of the Skonto; a repayment gives back at most what was taken."""
    if paid.skonto < 0 and paid.ueberweisung <= 0:
        taken = total(zahlung.skonto for zahlung in row.rechnung.vertrag.zahlungen.all())
        if -paid.skonto > taken:
            yield f"Bisher wurden nur {euro(taken)} Skonto abgezogen."
        return
    earned = percent_of(row.beglichen + paid.total, row.rechnung.result.skonto_prozent)
    earned -= total(zahlung.skonto for zahlung in row.zahlungen)
    if not 0 <= paid.skonto <= (allowed := min(max(earned, ZERO), _skonto_left(row, on))):
        yield f"Am {day(on)} sind für diese Zahlung höchstens {euro(allowed)} Skonto zulässig."


def _departures(row: Row, on: date, paid: Split) -> Iterator[str]:
    yield from _skonto_departure(row, on, paid)
    payment = paid.ueberweisung + paid.bauabzugsteuer
    tax = bauabzugsteuer(payment, row.rechnung.result.steuer) if _withholds(row, on, payment) else ZERO
    if paid.bauabzugsteuer != tax:
        yield f"Von dieser Zahlung sind {euro(tax)} Bauabzugsteuer einzubehalten."
    if not min(row.offen, ZERO) <= paid.total <= max(row.offen, ZERO):
        yield f"Die Zahlung begleicht {euro(paid.total)}, offen sind {euro(row.offen)}."


@transaction.atomic
def record_payment(
    user: User,
    rechnung: Rechnung,
    datum: date,
    paid: Split,
    *,
    beleg: str = "",
    grund: str = "",
    seen_open: Decimal | None = None,
) -> Zahlung:
    """The record holds what happened; where that departs from the rules, it needs a reason and is flagged."""
    current = begin(user, rechnung, PRUEFUNG)
    row = payable_row(user, current)
    if seen_open is not None and seen_open != row.offen:
        raise Refusal(
            f"Inzwischen wurde eine Zahlung erfasst; offen sind jetzt {euro(row.offen)}. Bitte öffnen Sie die Seite neu."
        )
    require_past(datum, "datum")
    if datum < current.datum:
        raise Refusal(f"Die Rechnung stammt erst vom {day(current.datum)}.", field="datum")
    if paid == Split(ZERO):
        raise Refusal("Bitte geben Sie einen Betrag an.", field="ueberweisung")
    departure = " ".join(_departures(row, datum, paid))
    if departure and not grund.strip():
        raise Refusal(f"{departure} Wurde dennoch so gezahlt, geben Sie bitte den Grund an.", field="grund")
    zahlung = Zahlung.objects.create(
        vertrag=current.vertrag,
        rechnung=current,
        datum=datum,
        beleg=beleg,
        abweichung=departure,
        grund=grund,
        erfasst_von=user,
        **vars(paid),
    )
    text = f"{current}: Zahlung vom {day(datum)} erfasst, {euro(paid.ueberweisung)} überwiesen."
    journal.record(user, current, f"{text} {departure} {grund}".strip(), **vars(paid))
    void_outdated(current.vertrag)
    return zahlung


@transaction.atomic
def reverse_payment(user: User, zahlung: Zahlung, reason: str) -> None:
    wrong = begin(user, zahlung, PRUEFUNG)
    payable_row(user, wrong.rechnung)
    workflow.require_reason(reason)
    if wrong.storno_von_id or Zahlung.objects.filter(storno_von=wrong).exists():
        raise Refusal("Diese Zahlung ist schon storniert oder selbst eine Stornobuchung.")
    amounts = {name: ZERO - getattr(wrong, name) for name in ("ueberweisung", "skonto", "bauabzugsteuer")}
    same = {"vertrag": wrong.vertrag, "rechnung": wrong.rechnung, "datum": wrong.datum, "beleg": wrong.beleg}
    Zahlung.objects.create(grund=reason, storno_von=wrong, erfasst_von=user, **same, **amounts)
    text = f"{wrong.rechnung}: Erfassung der Zahlung vom {day(wrong.datum)} storniert. Grund: {reason}"
    journal.record(user, wrong.rechnung, text, **amounts)
    void_outdated(wrong.vertrag)


@transaction.atomic
def issue_mitteilung(user: User, rechnung: Rechnung) -> Mitteilung:
    """§ 16 Abs. 3 Nr. 2 VOB/B: further claims lapse only if the contractor was told so in writing."""
    current = begin(user, rechnung, PRUEFUNG)
    if konto(current.vertrag).schluss != current:
        raise Refusal("Die Schlusszahlungsmitteilung gehört zu einer angeordneten Schlussrechnung.")
    if Mitteilung.objects.filter(rechnung=current).exists():
        raise Refusal("Die Schlusszahlungsmitteilung ist schon erstellt.")
    made = Mitteilung.objects.create(vertrag=current.vertrag, rechnung=current, datum=timezone.localdate())
    title = f"Schlusszahlungsmitteilung zu {current}"
    journal.record(user, current, f"{title} veranlasst.")
    queue.enqueue(user, current, "rechnung.mitteilung", title, datum=made.datum.isoformat())
    text = (
        f"Vertrag {current.vertrag}\nDie {title} liegt für Sie bereit. Bitte beachten Sie die Fristen darin."
    )
    mail.send(current, current.vertrag.people(AN), title, text, link=current.get_absolute_url())
    return made


@transaction.atomic
def record_vorbehalt(
    user: User,
    mitteilung: Mitteilung,
    zugang: date | None,
    vorbehalt_am: date | None,
    begruendet_am: date | None,
) -> None:
    current = begin(user, mitteilung, PRUEFUNG)
    before: date | None = current.datum
    noted = []
    for name, value in {
        "zugang": zugang,
        "vorbehalt_am": vorbehalt_am,
        "begruendet_am": begruendet_am,
    }.items():
        if value:
            require_past(value, name)
            if before is None or value < before:
                raise Refusal(
                    "Die Tage müssen aufeinander folgen: Mitteilung, Zugang, Vorbehalt, Begründung.",
                    field=name,
                )
            noted.append(f"{Mitteilung._meta.get_field(name).verbose_name} {day(value)}")  # type: ignore[union-attr]
        setattr(current, name, value)
        before = value
    current.save()
    journal.record(
        user, current.rechnung, f"Schlusszahlungsmitteilung: {'; '.join(noted) or 'kein Zugang vermerkt'}."
    )

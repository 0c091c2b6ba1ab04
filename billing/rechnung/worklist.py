"""What invoices and securities ask of whom, and by when. The reminders by mail use the same list."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.urls import reverse
from django.utils import timezone

from billing.rechnung.berechnung.model import SICHERHEIT
from billing.rechnung.konto import Konto, konten
from billing.rechnung.models import Abnahme, Buergschaft, Mitteilung, Rechnung
from billing.rechnung.models.rechnung import IN_CHECK
from billing.rechnung.services.steps import AN, BAU, PRUEFUNG, STAFF, WAITS_FOR, S
from contracts.vertrag.models import Mitglied, Vertrag, VertragQuerySet
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.german import day, euro
from foundation.web.notices import WorkItem

_VERBS = {
    S.WARTET_BAU.value: "fachtechnisch prüfen",
    S.WARTET_PRUEFUNG.value: "sachlich und rechnerisch prüfen",
    S.WARTET_ANORDNUNG.value: "anordnen",
}
_SHOWN_AHEAD = timedelta(days=30)


@dataclass(frozen=True)
class Task:
    vertrag: Vertrag
    role: Role
    text: str
    url: str
    due: date | None = None
    note: str = ""


def _timed(rechnung: Rechnung, role: Role, text: str, today: date, note: str = "") -> Task:
    """While the Skonto can still be had, its day is the one that counts."""
    due, skonto = rechnung.zahlungsfrist, rechnung.skontofrist
    periods = {"Skonto": skonto if skonto and today <= skonto.ends else None, "zahlbar": due}
    notes = [note, *(f"{name} bis {day(period.ends)}" for name, period in periods.items() if period)]
    first = min((period.warn_by for period in periods.values() if period), default=None)
    return Task(
        rechnung.vertrag, role, text, rechnung.get_absolute_url(), first, ", ".join(filter(None, notes))
    )


def _unfinished(by_pk: dict[int, Vertrag], today: date) -> Iterator[Task]:
    rows = list(Rechnung.objects.filter(vertrag__in=by_pk, lfd__isnull=False).defer("summen", "befunde"))
    newest = {each.vertrag_id: each for each in rows if each.eingang}
    drafts = list(Rechnung.objects.filter(vertrag__in=by_pk, status=S.ENTWURF))
    for each in [*rows, *drafts]:
        each.vertrag, url = by_pk[each.vertrag_id], each.get_absolute_url()
        if each.status in IN_CHECK:
            yield _timed(each, WAITS_FOR[each.status], f"{each} {_VERBS[each.status]}", today)
        elif each.status == S.ENTWURF:
            for role in [AN] if each.vom_auftragnehmer else [BAU, PRUEFUNG]:
                yield Task(each.vertrag, role, f"{each} fertigstellen", url, note="Entwurf")
        elif each.status == S.ZURUECKGEWIESEN and newest[each.vertrag_id] is each:
            yield Task(each.vertrag, AN, f"{each} berichtigen und neu stellen", url, note="zurückgewiesen")


def _after_approval(vertrag: Vertrag, account: Konto, today: date) -> Iterator[Task]:
    for row in account.rows:
        if row.offen > 0:
            yield _timed(
                row.rechnung,
                PRUEFUNG,
                f"Zahlung zu {row.rechnung} erfassen",
                today,
                f"offen {euro(row.offen)}",
            )
        elif row.offen < 0:
            url, note = row.rechnung.get_absolute_url(), f"zu viel gezahlt {euro(-row.offen)}"
            yield Task(vertrag, PRUEFUNG, f"Rückzahlung zu {row.rechnung} verfolgen", url, note=note)


def _at_the_end(by_pk: dict[int, Vertrag], accounts: dict[int, Konto], today: date) -> Iterator[Task]:
    notices = {each.rechnung_id: each for each in Mitteilung.objects.filter(vertrag__in=by_pk)}
    release = dict(Abnahme.objects.filter(vertrag__in=by_pk).values_list("vertrag", "sicherheit_bis"))
    for pk, account in accounts.items():
        if not (schluss := account.schluss):
            continue
        vertrag, url = by_pk[pk], schluss.get_absolute_url()
        if not (notice := notices.get(schluss.pk)):
            yield Task(vertrag, PRUEFUNG, "Schlusszahlungsmitteilung erstellen", url)
        elif not notice.zugang:
            yield Task(vertrag, PRUEFUNG, "Zugang der Schlusszahlungsmitteilung vermerken", url)
        elif not notice.begruendet_am:
            notice.vertrag = vertrag
            period = notice.begruendungsfrist if notice.vorbehalt_am else notice.vorbehaltsfrist
            if period and today <= period.ends:
                text = (
                    "Vorbehalt begründen"
                    if notice.vorbehalt_am
                    else "Schlusszahlung prüfen, ggf. Vorbehalt erklären"
                )
                yield Task(vertrag, AN, text, url, period.warn_by, f"bis {day(period.ends)}")
        until, held = release.get(pk), account.retained.get(SICHERHEIT)
        if held and until and until - today <= _SHOWN_AHEAD:
            url = reverse("rechnung:zahlungsblatt", args=[pk])
            yield Task(vertrag, PRUEFUNG, "Sicherheit für Mängelansprüche freigeben", url, until, euro(held))


def tasks(vertraege: Sequence[Vertrag], today: date) -> Iterator[Task]:
    by_pk, accounts = {vertrag.pk: vertrag for vertrag in vertraege}, konten(vertraege)
    yield from _unfinished(by_pk, today)
    for pk, account in accounts.items():
        yield from _after_approval(by_pk[pk], account, today)
    yield from _at_the_end(by_pk, accounts, today)
    held = Buergschaft.objects.filter(vertrag__in=by_pk, zurueckgegeben_am=None)
    for each in held.filter(rueckgabe_ab__lte=today + _SHOWN_AHEAD):
        url = reverse("rechnung:zahlungsblatt", args=[each.vertrag_id])
        yield Task(by_pk[each.vertrag_id], PRUEFUNG, f"{each} zurückgeben", url, each.rueckgabe_ab)


def items(user: User, vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    held = set(Mitglied.objects.filter(user=user).values_list("vertrag", "rolle"))
    mine = tasks(list(vertraege.with_role(user, AN, *STAFF)), timezone.localdate())
    found = (
        WorkItem(t.text, t.url, t.vertrag, t.due, t.note) for t in mine if (t.vertrag.pk, t.role) in held
    )
    yield from dict.fromkeys(found)

"""What changes the next invoice's sums: deductions, Bürgschaften and the Abnahme."""

from datetime import date, timedelta
from typing import Any

from django.db import transaction

from billing.rechnung.berechnung.model import AbzugArt
from billing.rechnung.konto import konto
from billing.rechnung.models import Abnahme, Abzug, Buergschaft
from billing.rechnung.services.approval import void_outdated
from billing.rechnung.services.steps import CHECKERS
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.documents import store
from foundation.documents.models import Document
from foundation.documents.store import File
from foundation.errors import Refusal
from foundation.german import day, euro, number
from foundation.journal import services as journal
from foundation.workflow.services import require_past, require_reason

KEEPERS = (*CHECKERS, Role.VERWALTUNG)


def attach(user: User, vertrag: Vertrag, file: File | None, purpose: str) -> Document | None:
    return store.attach(user, vertrag, file, purpose) if file else None


def _require_unsettled(vertrag: Vertrag) -> None:
    if schluss := konto(vertrag).schluss:
        raise Refusal(f"{schluss} ist angeordnet. Eine Änderung setzt voraus, dass sie storniert wird.")


def _changed(user: User, vertrag: Vertrag, text: str) -> None:
    journal.record(user, vertrag, text)
    void_outdated(vertrag)


@transaction.atomic
def add_abzug(user: User, vertrag: Vertrag, **fields: Any) -> Abzug:
    abzug = Abzug(vertrag=begin(user, vertrag, *KEEPERS), **fields)
    _require_unsettled(vertrag)
    if (abzug.betrag is None) == (abzug.prozent is None):
        raise Refusal("Bitte geben Sie entweder einen Betrag oder einen Anteil an.", field="betrag")
    if abzug.prozent is not None and abzug.art != AbzugArt.UMLAGE:
        raise Refusal("Nur eine Umlage kann als Anteil angegeben werden.", field="prozent")
    abzug.save()
    size = euro(abzug.betrag) if abzug.betrag is not None else f"{number(abzug.prozent or 0)} %"
    _changed(user, abzug.vertrag, f"Abzug erfasst: {abzug}, {size}.")
    return abzug


@transaction.atomic
def lift_abzug(user: User, abzug: Abzug, reason: str) -> None:
    """The next invoice pays back what earlier ones deducted."""
    current = begin(user, abzug, *KEEPERS)
    _require_unsettled(current.vertrag)
    require_reason(reason)
    if current.aufgehoben:
        raise Refusal("Dieser Abzug ist schon aufgehoben.")
    current.aufgehoben = reason
    current.save()
    _changed(user, current.vertrag, f"Abzug aufgehoben: {current}. Grund: {reason}")


@transaction.atomic
def add_buergschaft(user: User, vertrag: Vertrag, file: File | None = None, **fields: Any) -> Buergschaft:
    held = Buergschaft(vertrag=begin(user, vertrag, *KEEPERS), **fields)
    require_past(held.erhalten_am, "erhalten_am")
    held.document = attach(user, vertrag, file, "buergschaft")
    held.save()
    _changed(user, held.vertrag, f"{held} über {euro(held.betrag)} erfasst.")
    return held


@transaction.atomic
def return_buergschaft(user: User, buergschaft: Buergschaft, datum: date) -> None:
    held = begin(user, buergschaft, *KEEPERS)
    require_past(datum, "datum")
    if held.zurueckgegeben_am:
        raise Refusal("Diese Bürgschaft ist schon zurückgegeben.")
    if datum < held.erhalten_am:
        raise Refusal(f"Die Bürgschaft liegt erst seit dem {day(held.erhalten_am)} vor.", field="datum")
    held.zurueckgegeben_am = datum
    held.save()
    _changed(user, held.vertrag, f"{held} am {day(datum)} zurückgegeben.")


def _two_years_after(start: date) -> date:
    last_of_february = (start.month, start.day) == (2, 29)
    return (start - timedelta(days=last_of_february)).replace(year=start.year + 2)


@transaction.atomic
def record_abnahme(user: User, vertrag: Vertrag, file: File | None = None, **fields: Any) -> Abnahme:
    """§ 12 VOB/B. It can be corrected until the Schlussrechnung is approved."""
    vertrag = begin(user, vertrag, *KEEPERS)
    _require_unsettled(vertrag)
    abnahme = Abnahme.objects.filter(vertrag=vertrag).first() or Abnahme(vertrag=vertrag)
    for name, value in {"ust_prozent": vertrag.ust_prozent, **fields}.items():
        setattr(abnahme, name, value)
    require_past(abnahme.datum, "datum")
    if abnahme.datum < vertrag.auftragsdatum:
        raise Refusal(f"Der Auftrag wurde erst am {day(vertrag.auftragsdatum)} erteilt.", field="datum")
    abnahme.sicherheit_bis = abnahme.sicherheit_bis or _two_years_after(abnahme.datum)
    if abnahme.sicherheit_bis < abnahme.datum:
        raise Refusal("Dieser Tag liegt vor der Abnahme.", field="sicherheit_bis")
    abnahme.document = attach(user, vertrag, file, "abnahme") or abnahme.document
    abnahme.save()
    _changed(
        user,
        vertrag,
        f"Abnahme vom {day(abnahme.datum)} erfasst, Umsatzsteuer {number(abnahme.ust_prozent)} %.",
    )
    return abnahme

"""Nachträge (§ 2 Abs. 5 and 6 VOB/B): offered by the contractor or entered for it, decided by the Verwaltung."""

from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction
from django.utils import timezone

from contracts.vertrag import sums
from contracts.vertrag.lv.later import flattened
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.notes import counted_positions, naming
from contracts.vertrag.lv.sums import lv_sum
from contracts.vertrag.models import Nachtrag, Position, Vertrag
from contracts.vertrag.services.lv import check, fingerprint, position_row
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import digest, next_number
from foundation.documents import mail, store
from foundation.errors import Refusal
from foundation.journal import changes
from foundation.journal import services as journal
from foundation.money import ZERO
from foundation.workflow import services as workflow
from foundation.workflow.table import Step, Workflow

S = Nachtrag.Status
OFFERING = (Role.VERWALTUNG, Role.BAUUEBERWACHUNG, Role.AUFTRAGNEHMER)
FIELDS = ("titel", "angeboten_am", "begruendung")

WORKFLOW = Workflow(
    Step(S.ANGEBOTEN, "order", Role.VERWALTUNG, S.BEAUFTRAGT, "Beauftragen", "beauftragt"),
    Step(S.ANGEBOTEN, "refuse", Role.VERWALTUNG, S.ABGELEHNT, "Ablehnen", "abgelehnt"),
    Step(S.ANGEBOTEN, "refuse", Role.AUFTRAGNEHMER, S.ABGELEHNT, "Angebot zurückziehen", "zurückgezogen"),
    Step(S.ABGELEHNT, "reopen", Role.VERWALTUNG, S.ANGEBOTEN, "Wieder aufnehmen", "wieder aufgenommen"),
    Step(S.ABGELEHNT, "reopen", Role.AUFTRAGNEHMER, S.ANGEBOTEN, "Erneut anbieten", "erneut angeboten"),
)


def lv_of(nachtrag: Nachtrag, *, texts: bool = False) -> Lv:
    return sums.nachtraege(nachtrag.positionen.all(), texts=texts)[nachtrag.pk]


def content_hash(nachtrag: Nachtrag) -> str:
    return digest([[getattr(nachtrag, name) for name in FIELDS], asdict(lv_of(nachtrag, texts=True))])


def require_open(nachtrag: Nachtrag) -> None:
    if nachtrag.status != S.ANGEBOTEN:
        raise Refusal(f"{nachtrag} ist {nachtrag.get_status_display()} und lässt sich so nicht mehr ändern.")


def _check(nachtrag: Nachtrag) -> None:
    changes.validate(nachtrag, FIELDS)
    workflow.require_past(nachtrag.angeboten_am, "angeboten_am")


@transaction.atomic
def offer(user: User, vertrag: Vertrag, *, titel: str, angeboten_am: date, begruendung: str = "") -> Nachtrag:
    vertrag = begin(user, vertrag, *OFFERING)
    nummer = next_number(vertrag.nachtraege)
    nachtrag = Nachtrag(
        vertrag=vertrag, nummer=nummer, titel=titel, angeboten_am=angeboten_am, begruendung=begruendung
    )
    _check(nachtrag)
    nachtrag.save()
    role = Role.AUFTRAGNEHMER if user.is_contractor else ""
    workflow.note(user, nachtrag, "offer", "angeboten" if role else "Angebot erfasst", role=role)
    return nachtrag


@transaction.atomic
def change(user: User, nachtrag: Nachtrag, **fields: Any) -> Nachtrag:
    nachtrag = begin(user, nachtrag, *OFFERING)
    require_open(nachtrag)
    if changed := changes.apply(nachtrag, fields, FIELDS):
        _check(nachtrag)
        nachtrag.save()
        changes.record(user, nachtrag, str(nachtrag), changed)
    return nachtrag


@transaction.atomic
def add_positions(user: User, nachtrag: Nachtrag, lv: Lv) -> None:
    nachtrag = begin(user, nachtrag, *OFFERING)
    require_open(nachtrag)
    lv = flattened(lv)
    if not lv.positionen:
        raise Refusal("Bitte geben Sie mindestens eine Position an.")
    check(nachtrag.vertrag, lv, nachtrag)
    rows = [position_row(nachtrag.vertrag, position, nachtrag=nachtrag) for position in lv.positionen]
    Position.objects.bulk_create(rows, batch_size=1000)
    journal.record(
        user, nachtrag, f"{nachtrag}: {counted_positions(len(rows))} aufgenommen.", **fingerprint(lv)
    )


@transaction.atomic
def attach(user: User, nachtrag: Nachtrag, name: str, data: bytes) -> None:
    nachtrag = begin(user, nachtrag, *OFFERING)
    store.attach(user, nachtrag, (name, data), "anlage")


def _take(user: User, nachtrag: Nachtrag, step: Step, reason: str) -> Nachtrag:
    workflow.take(user, nachtrag, step, reason=reason)
    if not user.is_contractor:
        news, people = f"{nachtrag} wurde {step.done}", nachtrag.vertrag.people(Role.AUFTRAGNEHMER)
        mail.send(
            nachtrag, people, news, f"Vertrag {nachtrag.vertrag}\n{news}.", link=nachtrag.get_absolute_url()
        )
    return nachtrag


@transaction.atomic
def order(user: User, nachtrag: Nachtrag, am: date, seen: str, reason: str = "") -> Nachtrag:
    """`seen` is the hash of the offer that was shown, which the contractor can change until now."""
    nachtrag = begin(user, nachtrag, Role.VERWALTUNG)
    step = WORKFLOW.step(user, nachtrag, "order")
    workflow.require_unchanged(seen, content_hash(nachtrag))
    lv = lv_of(nachtrag)
    if not lv.positionen:
        raise Refusal(f"{nachtrag} hat noch keine Position.")
    if unpriced := [
        p.oz for p in lv.positionen if p.ep is None and p.zuschlag_prozent is None and not p.entfaellt
    ]:
        raise Refusal(naming("Beauftragen lässt sich nur, was einen Preis hat. Er fehlt bei OZ", unpriced))
    if not nachtrag.angeboten_am <= am <= timezone.localdate():
        raise Refusal(
            f"Der Tag muss zwischen dem {german.day(nachtrag.angeboten_am)} und heute liegen.", field="am"
        )
    nachtrag.entschieden_am = am
    _take(user, nachtrag, step, reason)
    sums.refresh(nachtrag.vertrag)
    net, whole = german.euro(lv_sum(lv).net or ZERO), german.euro(nachtrag.vertrag.auftragssumme)
    sentence = f"{nachtrag} über {net} gilt seit dem {german.day(am)}; Auftragssumme {whole}."
    journal.record(user, nachtrag, sentence, **fingerprint(lv))
    return nachtrag


@transaction.atomic
def move(user: User, nachtrag: Nachtrag, action: str, reason: str) -> Nachtrag:
    """The steps that need only a reason: `refuse` and `reopen`."""
    nachtrag = begin(user, nachtrag, *OFFERING)
    step = WORKFLOW.step(user, nachtrag, action)
    if step.next_state == S.BEAUFTRAGT:
        raise ValueError("ordering needs the day and the hash of the offer")
    workflow.require_reason(reason)
    nachtrag.entschieden_am = timezone.localdate() if step.next_state == S.ABGELEHNT else None
    return _take(user, nachtrag, step, reason)

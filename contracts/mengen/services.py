"""Drafting, signing, returning and replacing, written once for every kind of record (V 450 nos. 2, 3 and 5)."""

from datetime import date
from typing import TypeVar

from django.db import transaction
from django.utils import timezone

from contracts.mengen import ledger
from contracts.mengen.models import Anlage, Nachweis
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import fresh, next_number, next_version
from foundation.documents import mail, queue, store
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.workflow import services as workflow
from foundation.workflow.table import Step, Workflow

N = TypeVar("N", bound=Nachweis)

AG, AN, S = Role.BAUUEBERWACHUNG, Role.AUFTRAGNEHMER, Nachweis.Status
PARTIES = (AG, AN)

_SIGN = ("Unterzeichnen", "unterzeichnet")
_PAPER = ("Mit Papier-Unterschrift abschließen", "unterzeichnet, Unterschrift des Auftragnehmers auf Papier")
_RETURN = ("Zurückgeben", "zurückgegeben")
_DISCARD = ("Verwerfen", "verworfen")

WORKFLOW = Workflow(
    Step(S.ENTWURF, "sign", AG, S.WARTET_AN, *_SIGN),
    Step(S.ENTWURF, "sign", AN, S.WARTET_AG, *_SIGN),
    Step(S.WARTET_AG, "sign", AG, S.UNTERZEICHNET, *_SIGN),
    Step(S.WARTET_AN, "sign", AN, S.UNTERZEICHNET, *_SIGN),
    Step(S.ENTWURF, "paper", AG, S.UNTERZEICHNET, *_PAPER),
    Step(S.WARTET_AN, "paper", AG, S.UNTERZEICHNET, *_PAPER),
    Step(S.WARTET_AG, "return", AG, S.ENTWURF, *_RETURN),
    Step(S.WARTET_AN, "return", AN, S.ENTWURF, *_RETURN),
    Step(S.WARTET_AN, "return", AG, S.ENTWURF, "Zurückziehen", "zurückgezogen"),
    Step(S.WARTET_AG, "return", AN, S.ENTWURF, "Zurückziehen", "zurückgezogen"),
    Step(S.ENTWURF, "discard", AG, S.VERWORFEN, *_DISCARD),
    Step(S.ENTWURF, "discard", AN, S.VERWORFEN, *_DISCARD),
)


def partei_of(user: User) -> str:
    return Nachweis.Partei.AN if user.is_contractor else Nachweis.Partei.AG


def is_own_draft(user: User, nachweis: Nachweis) -> bool:
    return nachweis.status == S.ENTWURF and nachweis.partei == partei_of(user)


def _may_take(user: User, nachweis: Nachweis, step: Step) -> bool:
    """A draft is its party's alone. But one that replaces a record blocks any other, so staff can discard it."""
    if nachweis.status != S.ENTWURF or is_own_draft(user, nachweis):
        return True
    return (step.action, step.role) == ("discard", AG) and nachweis.specific.is_replacement


def steps_for(user: User, nachweis: Nachweis) -> list[Step]:
    try:
        nachweis.specific.check_open()
    except Refusal:
        return []
    return [step for step in WORKFLOW.open_to(user, nachweis) if _may_take(user, nachweis, step)]


def require_own_draft(user: User, nachweis: Nachweis) -> None:
    if nachweis.status != S.ENTWURF:
        raise Refusal(
            f"{nachweis} hat den Stand „{nachweis.get_status_display()}“ und lässt sich nicht mehr ändern."
        )
    if not is_own_draft(user, nachweis):
        raise Refusal(f"{nachweis} ist ein Entwurf der anderen Vertragspartei.")


def require_in_force(nachweis: Nachweis) -> None:
    if not nachweis.is_signed or nachweis.replaced_by:
        raise Refusal(f"{nachweis} ist nicht unterzeichnet oder schon ersetzt.")


def _check_draft(draft: Nachweis) -> None:
    workflow.require_past(draft.datum, "datum")
    if draft.ersetzt is None:
        return
    old = fresh(draft.ersetzt)
    if not (old.vertrag_id == draft.vertrag_id and old.art == draft.art and old.is_signed):
        raise Refusal("Ersetzen lässt sich nur ein unterzeichneter Nachweis derselben Art.", field="ersetzt")
    if other := old.ersatz.exclude(status=S.VERWORFEN).exclude(pk=draft.pk).first():
        raise Refusal(f"{old} wird schon durch {other} ersetzt.", field="ersetzt")


def create(user: User, vertrag: Vertrag, draft: N) -> N:
    """Number and save a new record (no. 2.4). The kind's use case adds the lines in the same transaction."""
    draft.vertrag = begin(user, vertrag, *PARTIES)
    draft.art, draft.partei = str(draft._meta.model_name), partei_of(user)
    draft.nummer = next_number(vertrag.nachweise.filter(art=draft.art))
    _check_draft(draft)
    draft.save()
    journal.record(user, draft, f"{draft} angelegt.")
    return draft


def change(user: User, nachweis: N, version: int | None, **fields: object) -> N:
    """Save new values on a draft. The kind's use case changes the lines in the same transaction."""
    draft = begin(user, nachweis, *PARTIES)
    require_own_draft(user, draft)
    next_version(draft, version)
    for name, value in fields.items():
        setattr(draft, name, value)
    _check_draft(draft)
    draft.save()
    journal.record(user, draft, f"{draft} bearbeitet.")
    return draft


@transaction.atomic
def attach(user: User, nachweis: Nachweis, titel: str, name: str, data: bytes) -> None:
    draft = begin(user, nachweis, *PARTIES)
    require_own_draft(user, draft)
    document = store.attach(user, draft, (name, data), "anlage")
    Anlage.objects.create(nachweis=draft, document=document, titel=titel)


@transaction.atomic
def detach(user: User, anlage: Anlage) -> None:
    draft = begin(user, anlage.nachweis, *PARTIES)
    require_own_draft(user, draft)
    journal.record(user, draft, f"{draft}: Anlage „{anlage.document.name}“ entfernt.")
    anlage.delete()


def require_step(user: User, nachweis: Nachweis, action: str) -> Step:
    nachweis.specific.check_open()
    step = WORKFLOW.step(user, nachweis, action)
    if not _may_take(user, nachweis, step):
        require_own_draft(user, nachweis)
    return step


def _open(user: User, nachweis: Nachweis, action: str) -> tuple[Nachweis, Step]:
    current = begin(user, nachweis.specific, *PARTIES)
    return current, require_step(user, current, action)


def _moved_on(user: User | None, nachweis: Nachweis) -> None:
    if nachweis.is_signed:
        if nachweis.ersetzt:
            ledger.reverse(user, nachweis.ersetzt, f"ersetzt durch {nachweis}")
        ledger.post(user, nachweis, nachweis.postings())
        queue.enqueue(user, nachweis, "nachweis.pdf", f"{nachweis} als gesiegeltes PDF")
    nachweis.on_status(user)


def _tell_other_party(user: User, nachweis: Nachweis, news: str) -> None:
    people = nachweis.vertrag.people(AG if user.is_contractor else AN)
    text = f"Vertrag {nachweis.vertrag}\n{nachweis} {news}."
    mail.send(nachweis, people, f"{nachweis} {news}", text, link=nachweis.get_absolute_url())


@transaction.atomic
def sign(user: User, nachweis: Nachweis, seen: str, *, notify: bool = True) -> Nachweis:
    """`seen` is the hash of the content that the signer was shown."""
    current, step = _open(user, nachweis, "sign")
    workflow.require_unchanged(seen, current.content_hash())
    current.check_complete()
    if step.role == AN:
        current.eingang = timezone.localdate()
    workflow.take(user, current, step, content_hash=seen)
    _moved_on(user, current)
    if notify and not current.is_signed:
        _tell_other_party(user, current, "wartet auf Ihre Unterschrift")
    return current


@transaction.atomic
def sign_on_paper(
    user: User, nachweis: Nachweis, seen: str, eingang: date, name: str, scan: bytes
) -> Nachweis:
    """Staff sign, and the scan carries the contractor's signature."""
    current, step = _open(user, nachweis, "paper")
    workflow.require_unchanged(seen, current.content_hash())
    current.check_complete()
    if not current.datum <= eingang <= timezone.localdate():
        raise Refusal(
            f"Der Eingang muss zwischen dem {german.day(current.datum)} und heute liegen.", field="eingang"
        )
    store.require_scan(scan)
    store.attach(user, current, (name, scan), "scan", "Scan")
    current.eingang = eingang
    workflow.take(user, current, step, content_hash=seen)
    _moved_on(user, current)
    return current


@transaction.atomic
def send_back(user: User, nachweis: Nachweis, reason: str) -> Nachweis:
    current, step = _open(user, nachweis, "return")
    workflow.require_reason(reason)
    workflow.take(user, current, step, reason=reason, voids=True)
    _moved_on(user, current)
    if current.partei != partei_of(user):
        _tell_other_party(user, current, "wurde zurückgegeben")
    return current


@transaction.atomic
def discard(user: User, nachweis: Nachweis, reason: str) -> Nachweis:
    """A discarded draft keeps its number, so the numbers have no gap."""
    current, step = _open(user, nachweis, "discard")
    workflow.require_reason(reason)
    workflow.take(user, current, step, reason=reason)
    _moved_on(user, current)
    if current.partei != partei_of(user):
        _tell_other_party(user, current, "wurde verworfen")
    return current


def accept_by_lapse(nachweis: Nachweis, text: str) -> None:
    """The authority let a period pass. The caller holds the lock and has read the record afresh."""
    workflow.note(None, nachweis, "lapse", text, content_hash=nachweis.content_hash())
    nachweis.status = S.UNTERZEICHNET
    nachweis.save()
    _moved_on(None, nachweis)

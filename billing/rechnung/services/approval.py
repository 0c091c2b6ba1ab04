"""Fachtechnisch richtig, sachlich und rechnerisch richtig, Anordnung; and the ways back."""

from dataclasses import replace
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from billing.rechnung.assemble import Assembled, assemble
from billing.rechnung.berechnung.statement import encode
from billing.rechnung.konto import konto
from billing.rechnung.models import Rechnung
from billing.rechnung.models.rechnung import CERTIFIED, IN_CHECK, OWN_DOCUMENTS
from billing.rechnung.services.claim import next_lfd, set_deadlines
from billing.rechnung.services.steps import ANORDNUNG, CHECKERS, STAFF, WORKFLOW, S, announce
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.documents import queue
from foundation.errors import Refusal
from foundation.german import euro
from foundation.journal import services as journal
from foundation.workflow import services as workflow
from foundation.workflow.table import Step

CHANGED = (
    "Die Grundlagen der Rechnung haben sich seit der fachtechnischen Bescheinigung geändert. "
    "Die bisherigen Bescheinigungen sind hinfällig; die Bauüberwachung prüft erneut."
)


def _forget_sums(rechnung: Rechnung) -> None:
    rechnung.stand, rechnung.summen, rechnung.faellig, rechnung.zahlbetrag = None, "", None, None


def is_outdated(rechnung: Rechnung, now: Assembled) -> bool:
    if rechnung.status not in CERTIFIED:
        return False
    return not Rechnung.objects.filter(pk=rechnung.pk, stand__content_hash=now.content_hash).exists()


def _void(rechnung: Rechnung) -> None:
    workflow.note(None, rechnung, "void", "Bescheinigungen hinfällig, weil sich der Inhalt geändert hat")
    _forget_sums(rechnung)
    rechnung.status = S.WARTET_BAU
    rechnung.durchgang += 1
    rechnung.save()
    announce(rechnung)


@transaction.atomic
def void_outdated(vertrag: Vertrag) -> None:
    """A change of content voids the steps so far."""
    journal.lock(vertrag.akte)
    for rechnung in Rechnung.objects.filter(vertrag=vertrag, status__in=CERTIFIED):
        if is_outdated(rechnung, assemble(rechnung)):
            _void(rechnung)


def certifying_step(user: User, rechnung: Rechnung) -> Step:
    step = WORKFLOW.step(user, rechnung, "certify")
    if step.role == ANORDNUNG and workflow.history(rechnung).filter(user=user, action="certify").exists():
        raise Refusal(
            "Vier-Augen-Prinzip: Sie haben diese Rechnung bescheinigt und dürfen sie nicht auch anordnen."
        )
    return step


def _certify(user: User, rechnung: Rechnung, step: Step, now: Assembled) -> None:
    result = now.statement.ergebnis
    if rechnung.stand_id is None:
        rechnung.stand, rechnung.summen = now.store(), encode(result).decode()
        rechnung.faellig, rechnung.zahlbetrag = result.faellig, result.zahlbetrag
        set_deadlines(rechnung)
    if step.role == ANORDNUNG:
        step = replace(step, action="approve", done=f"angeordnet: {euro(result.zahlbetrag)}")
        queue.enqueue(user, rechnung, "rechnung.pdf", f"Abrechnung zu {rechnung}")
    workflow.take(user, rechnung, step, content_hash=now.content_hash)
    announce(rechnung)


def certify(user: User, rechnung: Rechnung, seen: str, *, expected: str = "") -> Rechnung:
    """Take the next of the three steps. With `expected`, only from that status, so a double click signs once."""
    with transaction.atomic():
        current = begin(user, rechnung, *STAFF)
        if expected and current.status != expected:
            raise Refusal(
                f"Dieser Schritt ist schon erledigt. {current} hat den Stand „{current.get_status_display()}“."
            )
        step, now = certifying_step(user, current), assemble(current)
        if not is_outdated(current, now):
            if now.blockers:
                raise Refusal(" ".join(now.blockers))
            workflow.require_unchanged(seen, now.content_hash)
            _certify(user, current, step, now)
            return current
        _void(current)
    raise Refusal(CHANGED)


def _go_back(user: User, rechnung: Rechnung, action: str, reason: str) -> None:
    current = begin(user, rechnung, *STAFF)
    step = WORKFLOW.step(user, current, action)
    if action == "reject" and current.art in OWN_DOCUMENTS:
        step = replace(step, next_state=S.VERWORFEN, done="verworfen")
    workflow.require_reason(reason)
    _forget_sums(current)
    workflow.take(user, current, step, reason=reason, voids=True)
    announce(current)


@transaction.atomic
def send_back(user: User, rechnung: Rechnung, reason: str) -> None:
    """Within the authority: checking starts again."""
    _go_back(user, rechnung, "return", reason)


@transaction.atomic
def reject(user: User, rechnung: Rechnung, reason: str) -> None:
    """To the contractor, as not checkable (§ 14 Abs. 1 and § 16 Abs. 3 Nr. 1 VOB/B)."""
    _go_back(user, rechnung, "reject", reason)


def _own_document(user: User, draft: Rechnung, reason: str) -> Rechnung:
    workflow.require_reason(reason)
    vertrag = draft.vertrag
    draft.nummer = str(vertrag.rechnungen.filter(art=draft.art).count() + 1)
    draft.datum, draft.bemerkung = timezone.localdate(), reason
    draft.status, draft.lfd = S.WARTET_BAU, next_lfd(vertrag)
    draft.save()
    workflow.note(user, draft, "request", "veranlasst", reason=reason, durchgang=0)
    announce(draft)
    return draft


@transaction.atomic
def request_release(user: User, vertrag: Vertrag, key: str, betrag: Decimal, reason: str) -> Rechnung:
    """A retention is paid out by a document that passes the same three steps."""
    vertrag = begin(user, vertrag, *CHECKERS)
    held = konto(vertrag).retained.get(key, Decimal(0))
    if not 0 < betrag <= held:
        raise Refusal(f"Der Betrag muss über null liegen; einbehalten sind {euro(held)}.", field="betrag")
    # After the Schlussrechnung the same key means another retention, the security for defects.
    if final := vertrag.rechnungen.filter(art=Rechnung.Art.SCHLUSS, status__in=IN_CHECK).first():
        raise Refusal(f"Zuerst muss {final} angeordnet oder zurückgewiesen sein.")
    if pending := vertrag.rechnungen.filter(freigabe_von=key, status__in=IN_CHECK).first():
        raise Refusal(f"Für diesen Einbehalt läuft schon {pending}.")
    draft = Rechnung(vertrag=vertrag, art=Rechnung.Art.FREIGABE, freigabe_von=key, betrag_gefordert=betrag)
    return _own_document(user, draft, reason)


@transaction.atomic
def request_cancellation(user: User, rechnung: Rechnung, reason: str) -> Rechnung:
    """An approved invoice stays as it is; a new document cancels it."""
    current = begin(user, rechnung, *CHECKERS)
    if konto(current.vertrag).in_force[-1:] != [current]:
        raise Refusal(
            "Stornieren lässt sich nur die zuletzt angeordnete Rechnung, denn jede spätere baut auf ihr auf."
        )
    if pending := current.vertrag.rechnungen.filter(status__in=IN_CHECK).first():
        raise Refusal(f"Zuerst muss {pending} angeordnet oder zurückgewiesen sein.")
    return _own_document(
        user, Rechnung(vertrag=current.vertrag, art=Rechnung.Art.STORNO, storniert=current), reason
    )

"""The contractor's side of an invoice: drafting it and handing it in."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone

from billing.rechnung.assemble import assemble, deadlines
from billing.rechnung.models import Rechnung, Rechnungszeile
from billing.rechnung.models.rechnung import CUMULATIVE, FILED_ONLY, OWN_DOCUMENTS
from billing.rechnung.services.steps import ENTERING, WORKFLOW, S, announce, is_own_draft
from contracts.mengen import ledger
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.db.fields import exact_sum
from foundation.db.rows import insert, next_number, next_version
from foundation.documents import store
from foundation.errors import Refusal
from foundation.german import day
from foundation.journal import services as journal
from foundation.workflow import services as workflow


def require_own_draft(user: User, rechnung: Rechnung) -> None:
    if rechnung.status != S.ENTWURF:
        raise Refusal(f"{rechnung} ist kein Entwurf mehr und lässt sich nicht ändern.")
    if not is_own_draft(user, rechnung):
        raise Refusal(f"{rechnung} ist ein Entwurf der anderen Vertragspartei.")


def mirrors_a_file(rechnung: Rechnung) -> bool:
    """The lines of an e-invoice stay as its file has them."""
    return rechnung.zeilen.exclude(betrag=None).exists()


def _check_head(draft: Rechnung) -> None:
    live = draft.vertrag.rechnungen.live().exclude(art__in=OWN_DOCUMENTS)
    if draft.art in OWN_DOCUMENTS or draft.stichtag is None:
        raise Refusal("Eine Rechnung braucht ihre Art und den Tag, bis zu dem sie die Leistung abrechnet.")
    workflow.require_past(draft.datum, "datum")
    workflow.require_past(draft.stichtag, "stichtag")
    if twin := live.filter(nummer=draft.nummer).first():
        raise Refusal(f"Diese Nummer trägt schon {twin}.", field="nummer")
    if draft.art not in CUMULATIVE or not (last := live.last()):
        return
    if last.is_schluss:
        raise Refusal(f"Zu diesem Vertrag liegt schon {last} vor.", field="art")
    if last.stichtag and draft.stichtag < last.stichtag:
        raise Refusal(f"{last} rechnet schon bis zum {day(last.stichtag)} ab.", field="stichtag")


def _fill_from_mengenbuch(draft: Rechnung) -> None:
    draft.zeilen.all().delete()
    booked = ledger.quantities(draft.vertrag, draft.stichtag)
    billable = draft.vertrag.positionen.billable().values_list("pk", flat=True)
    insert(
        [
            Rechnungszeile(rechnung_id=draft.pk, position_id=pk, menge=booked[pk])
            for pk in billable
            if booked.get(pk)
        ]
    )


def copied_lines(rechnung: Rechnung) -> list[Rechnungszeile]:
    rows = rechnung.zeilen.exclude(position=None).order_by().values_list("position")
    return [
        Rechnungszeile(position_id=pk, menge=sum_) for pk, sum_ in rows.annotate(sum=exact_sum("menge", 3))
    ]


@transaction.atomic
def create(
    user: User, vertrag: Vertrag, zeilen: Iterable[Rechnungszeile] | None = None, **fields: Any
) -> Rechnung:
    """Without lines of its own, the draft claims what the Mengenbuch holds up to its Stichtag."""
    draft = Rechnung(vertrag=begin(user, vertrag, *ENTERING), vom_auftragnehmer=user.is_contractor, **fields)
    _check_head(draft)
    draft.save()
    if zeilen is None:
        _fill_from_mengenbuch(draft)
    else:
        rows = list(zeilen)
        for row in rows:
            row.rechnung = draft
        Rechnungszeile.objects.bulk_create(rows)
    journal.record(user, draft, f"{draft} angelegt.")
    return draft


def _edit(user: User, rechnung: Rechnung, version: int | None) -> Rechnung:
    draft = begin(user, rechnung, *ENTERING)
    require_own_draft(user, draft)
    next_version(draft, version)
    journal.record(user, draft, f"{draft} bearbeitet.")
    return draft


def _require_typed(draft: Rechnung) -> None:
    if mirrors_a_file(draft):
        raise Refusal("Die Mengen stammen aus einer E-Rechnung und bleiben, wie sie dort stehen.")


@transaction.atomic
def change(
    user: User, rechnung: Rechnung, version: int | None, *, refill: bool = False, **fields: Any
) -> Rechnung:
    draft = _edit(user, rechnung, version)
    if draft.original and draft.art == Rechnung.Art.BELEG and fields.get("art") in CUMULATIVE:
        raise Refusal(
            "Diese Datei wurde als Beleg übernommen, etwa als Gutschrift. Ist sie eine Rechnung, verwerfen "
            "Sie den Entwurf und laden Sie die Datei neu hoch.",
            field="art",
        )
    for name, value in fields.items():
        setattr(draft, name, value)
    _check_head(draft)
    draft.save()
    if refill:
        _require_typed(draft)
        _fill_from_mengenbuch(draft)
    return draft


@transaction.atomic
def set_claims(
    user: User, rechnung: Rechnung, version: int | None, mengen: Mapping[int, Decimal | None]
) -> None:
    """Cumulative quantities by the position's primary key; None takes a line out."""
    draft = _edit(user, rechnung, version)
    _require_typed(draft)
    if draft.vertrag.positionen.recordable().filter(pk__in=mengen).count() != len(mengen):
        raise Refusal("Eine Position gehört nicht mehr zum LV. Bitte öffnen Sie die Seite neu.")
    draft.save()
    draft.zeilen.filter(position__in=mengen).delete()
    Rechnungszeile.objects.bulk_create(
        Rechnungszeile(rechnung=draft, position_id=pk, menge=menge) for pk, menge in mengen.items() if menge
    )


def set_deadlines(rechnung: Rechnung) -> None:
    due, skonto = deadlines(rechnung)
    rechnung.zahltag = due.warn_by if due else None
    rechnung.skontotag = skonto.warn_by if skonto else None


def next_lfd(vertrag: Vertrag) -> int:
    return next_number(vertrag.rechnungen, "lfd")


def _hand_in(user: User, draft: Rechnung, action: str, seen: str, eingang: date) -> Rechnung:
    step = WORKFLOW.step(user, draft, action)
    require_own_draft(user, draft)
    _check_head(draft)
    claimed = assemble(draft)
    workflow.require_unchanged(seen, claimed.content_hash)
    if draft.art in CUMULATIVE and not draft.zeilen.exists():
        raise Refusal("Die Rechnung enthält noch keine Menge. Bitte tragen Sie zuerst die Mengen ein.")
    same_kind = draft.vertrag.rechnungen.live().filter(art=draft.art)
    draft.folge = next_number(same_kind, "folge")
    draft.lfd, draft.eingang, draft.forderung = next_lfd(draft.vertrag), eingang, claimed.store()
    workflow.note(user, draft, action, step.done, role=step.role, content_hash=seen, durchgang=0)
    if draft.art in FILED_ONLY:
        draft.status = S.ABGELEGT
    else:
        draft.status = step.next_state
        set_deadlines(draft)
    draft.save()
    announce(draft)
    return draft


@transaction.atomic
def submit(user: User, rechnung: Rechnung, seen: str) -> Rechnung:
    return _hand_in(user, begin(user, rechnung, *ENTERING), "submit", seen, timezone.localdate())


@transaction.atomic
def receive(user: User, rechnung: Rechnung, seen: str, eingang: date, scan: store.File | None) -> Rechnung:
    """Staff record an invoice that came on paper or as a file."""
    draft = begin(user, rechnung, *ENTERING)
    require_own_draft(user, draft)
    if not draft.datum <= eingang <= timezone.localdate():
        raise Refusal(f"Der Eingang muss zwischen dem {day(draft.datum)} und heute liegen.", field="eingang")
    if draft.original is None:
        if scan is None:
            raise Refusal("Bitte fügen Sie den Scan der Rechnung bei.", field="scan")
        draft.original = store.attach(user, draft, scan, "scan", "Scan")
    return _hand_in(user, draft, "receive", seen, eingang)


@transaction.atomic
def discard(user: User, rechnung: Rechnung, reason: str) -> None:
    draft = begin(user, rechnung, *ENTERING)
    require_own_draft(user, draft)
    workflow.take(user, draft, WORKFLOW.step(user, draft, "discard"), reason=reason)

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from foundation import german
from foundation.accounts.models import User
from foundation.db.rows import about
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.workflow.models import Vermerk
from foundation.workflow.table import Step


def history(row: Any) -> QuerySet[Vermerk]:
    return Vermerk.objects.filter(**about(row))


def signatures(row: Any) -> QuerySet[Vermerk]:
    """The signatures that count: those of the current round, and those of round 0, which nothing voids."""
    return history(row).filter(durchgang__in=[0, row.durchgang]).exclude(content_hash="")


def require_unchanged(seen: str, current: str) -> None:
    if seen != current:
        raise Refusal(
            "Der Inhalt hat sich geändert, seit Sie die Seite geöffnet haben. Bitte prüfen Sie ihn noch einmal."
        )


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise Refusal("Bitte geben Sie den Grund an.", field="reason")


def require_past(day: date, field: str) -> None:
    """Today counts as past."""
    if day > timezone.localdate():
        raise Refusal(f"Der {german.day(day)} liegt in der Zukunft.", field=field)


def note(
    user: User | None,
    row: Any,
    action: str,
    text: str,
    *,
    role: str = "",
    content_hash: str = "",
    reason: str = "",
    durchgang: int | None = None,
) -> Vermerk:
    """Record an act on a row that has a `durchgang`, with its journal entry."""
    vermerk = Vermerk.objects.create(
        durchgang=row.durchgang if durchgang is None else durchgang,
        action=action,
        text=text,
        user=user,
        person=user.name if user else journal.SYSTEM,
        role=role,
        content_hash=content_hash,
        reason=reason,
        **about(row),
    )
    sentence = f"{row}: {text}." + (f" Grund: {reason}" if reason else "")
    journal.record(user, row, sentence, action=action, role=role, content_hash=content_hash)
    return vermerk


def take(
    user: User, row: Any, step: Step, *, content_hash: str = "", reason: str = "", voids: bool = False
) -> None:
    """Record the step and move the row on. A step that `voids` ends the round and its signatures."""
    note(user, row, step.action, step.done, role=step.role, content_hash=content_hash, reason=reason)
    row.status = step.next_state
    row.durchgang += voids
    row.save()

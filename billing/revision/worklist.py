from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, OuterRef, Q, Subquery
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator

from billing.rechnung.models import Rechnung
from billing.revision.models import Bemerkung, Status
from billing.revision.services import PRUEFAKTE_JOB
from contracts.vertrag.models import VertragQuerySet
from foundation.accounts.models import User
from foundation.documents.models import Job
from foundation.web.notices import WorkItem
from foundation.workflow.models import Vermerk

NEW_FOR = timedelta(days=90)


def _new_schlussrechnungen(vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    """New until Revision writes a note on it or builds the Prüfakte, and for 90 days at most."""
    approval = Vermerk.objects.filter(
        subject_type="rechnung.rechnung", subject_id=OuterRef("pk"), action="approve"
    )
    taken_up = Job.objects.filter(
        kind=PRUEFAKTE_JOB,
        subject_type="vertrag.vertrag",
        subject_id=OuterRef("vertrag"),
        requested_by__is_revision=True,
        created_at__gte=OuterRef("approved_at"),
    )
    noted = Bemerkung.objects.filter(rechnung=OuterRef("pk"), time__gte=OuterRef("approved_at"))
    rows = Rechnung.objects.live().approved().filter(vertrag__in=vertraege, art=Rechnung.Art.SCHLUSS)
    recent = rows.annotate(approved_at=Subquery(approval.values("time")[:1])).filter(
        ~Exists(taken_up), ~Exists(noted), approved_at__gte=timezone.now() - NEW_FOR
    )
    for each in recent.select_related("vertrag").defer("summen"):
        url = reverse("revision:akte", args=[each.vertrag_id])
        yield WorkItem(f"{each} ist angeordnet: Akte prüfen", url, each.vertrag)


def items(user: User, vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    if user.is_contractor:
        return
    waiting = Status.BEANTWORTET if user.is_revision else Status.OFFEN
    notes = Bemerkung.objects.visible_to(user).filter(Q(status=waiting), vertrag__in=vertraege)
    for note in notes.select_related("vertrag"):
        task = f"Antwort auf {note} lesen" if user.is_revision else f"{note} beantworten"
        yield WorkItem(task, note.get_absolute_url(), note.vertrag, note=Truncator(note.text).chars(80))
    if user.is_revision:
        yield from _new_schlussrechnungen(vertraege)

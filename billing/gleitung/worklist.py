from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone

from billing.gleitung import reminders
from billing.gleitung.models import Klausel, Monatsmeldung
from billing.gleitung.services.meldung import AG, AN, PARTIES, S
from contracts.vertrag.models import VertragQuerySet
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.web.notices import WorkItem
from foundation.workflow.models import Vermerk

_RETURNS_SHOWN_FOR = timedelta(days=60)


def _returned(vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    """Lately returned by the authority, with no Meldung since."""
    returns = Vermerk.objects.filter(
        subject_type=Monatsmeldung._meta.label_lower,
        action="return",
        role=AG,
        time__gte=timezone.now() - _RETURNS_SHOWN_FOR,
    )
    later = Monatsmeldung.objects.filter(vertrag=OuterRef("vertrag"), nummer__gt=OuterRef("nummer"))
    rows = Monatsmeldung.objects.filter(
        ~Exists(later), vertrag__in=vertraege, pk__in=returns.values("subject_id")
    )
    for row in rows.exclude(herkunft=Monatsmeldung.Herkunft.AUFTRAGGEBER).select_related("vertrag"):
        yield WorkItem(f"{row} neu einreichen", row.get_absolute_url(), row.vertrag, note="zurückgegeben")


def items(user: User, vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    if user.is_contractor:
        yield from _returned(vertraege.with_role(user, AN))
    else:
        waiting = Monatsmeldung.objects.filter(
            vertrag__in=vertraege.with_role(user, AG), status=S.EINGEREICHT
        )
        for row in waiting.select_related("vertrag").reverse():
            yield WorkItem(f"{row} prüfen", row.get_absolute_url(), row.vertrag, note=row.zeitraum)
    verb = "einreichen" if user.is_contractor else "anfordern"
    for vertrag, months in reminders.missing_months(vertraege.with_role(user, *PARTIES)).items():
        url, more = reverse("gleitung:meldungen", args=[vertrag.pk]), len(months) - 1
        note = f"und {more} weitere" if more > 1 else f"und für {months[-1]}" if more else ""
        yield WorkItem(f"Monatsmeldung für {months[0]} {verb}", url, vertrag, note=note)
    if user.is_verwaltung:
        own = vertraege.with_role(user, Role.VERWALTUNG)
        for klausel in Klausel.objects.filter(vertrag__in=own, vertrag__verzeichnis=None).select_related(
            "vertrag"
        ):
            yield WorkItem("Verzeichnis der Gleitklausel füllen", klausel.get_absolute_url(), klausel.vertrag)

"""What the Verwaltung still has to do before others can work."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse

from contracts.vertrag.models import Mitglied, Nachtrag, Position, Vertrag, VertragQuerySet
from foundation import german
from foundation.accounts.models import Firma, User
from foundation.accounts.roles import Role
from foundation.web.notices import WorkItem

NEEDED = (Role.BAUUEBERWACHUNG, Role.RECHNUNGSPRUEFUNG, Role.ANORDNUNG)


def items(user: User, vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    if not user.is_verwaltung:
        return
    if not Firma.objects.visible_to(user).exists():
        yield WorkItem(
            "Erste Firma anlegen",
            reverse("accounts:firma-new"),
            note="Jeder Vertrag braucht einen Auftragnehmer.",
        )
    elif not Vertrag.objects.visible_to(user).exists():
        yield WorkItem("Ersten Vertrag anlegen", reverse("vertrag:create"))
    mine = vertraege.with_role(user, Role.VERWALTUNG)
    yield from _unfinished(mine)
    offers = Nachtrag.objects.filter(vertrag__in=mine, status=Nachtrag.Status.ANGEBOTEN).select_related(
        "vertrag"
    )
    for offer in offers:
        note = f"{offer.titel}, Angebot vom {german.day(offer.angeboten_am)}"
        yield WorkItem(f"Über {offer} entscheiden", offer.get_absolute_url(), offer.vertrag, note=note)


def _unfinished(vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    members = Mitglied.objects.filter(vertrag=OuterRef("pk"), user__is_active=True)
    positions = Position.objects.filter(vertrag=OuterRef("pk"), nachtrag=None)
    filled = {role.value: Exists(members.filter(rolle=role)) for role in NEEDED}
    rows = vertraege.annotate(has_lv=Exists(positions), priced=Exists(positions.exclude(ep=None)), **filled)
    ready = Q(has_lv=True, priced=True, **dict.fromkeys(filled, True))
    for vertrag in rows.exclude(ready):
        if vacant := [role.label for role in NEEDED if not getattr(vertrag, role.value)]:
            url = reverse("vertrag:members", args=[vertrag.pk])
            yield WorkItem("Beteiligte bestimmen", url, vertrag, note=f"Unbesetzt: {', '.join(vacant)}")
        if not vertrag.has_lv:
            yield WorkItem("Leistungsverzeichnis erfassen", reverse("vertrag:lv", args=[vertrag.pk]), vertrag)
        elif not (vertrag.priced or vertrag.auftragssumme):
            yield WorkItem("Preise ins LV übernehmen", reverse("vertrag:lv", args=[vertrag.pk]), vertrag)

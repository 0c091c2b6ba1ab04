from collections.abc import Iterator

from contracts.aufmass.models import Mengenberechnung, Messung
from contracts.vertrag.models import Nachtrag, VertragQuerySet
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.web.notices import WorkItem

_TASKS = {
    Mengenberechnung.Status.PRUEFUNG.value: "prüfen",
    Mengenberechnung.Status.ENTWURF.value: "bestätigen",
}


def items(user: User, vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    mine = vertraege.with_role(user, Role.BAUUEBERWACHUNG)
    waiting = Mengenberechnung.objects.filter(vertrag__in=mine, status__in=_TASKS)
    for row in waiting.select_related("vertrag", "blatt", "datei"):
        note = "Berichtigung" if row.ersetzt_id else f"aus {row.datei or row.blatt}"
        yield WorkItem(f"{row} {_TASKS[row.status]}", row.get_absolute_url(), row.vertrag, note=note)
    ordered = Nachtrag.objects.filter(vertrag__in=mine, status=Nachtrag.Status.BEAUFTRAGT).values("vertrag")
    reserved = Messung.objects.in_force().filter(position=None, prozent=None, zuordnung=None)
    reserved = reserved.filter(blatt__vertrag__in=ordered).exclude(blatt__aufmassblatt__aus_datei=True)
    for line in reserved.select_related("blatt__vertrag"):
        url = line.blatt.get_absolute_url()
        yield WorkItem(f"{line} einem Nachtrag zuordnen", url, line.blatt.vertrag, note="ohne OZ")

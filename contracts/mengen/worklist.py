from collections.abc import Iterator

from django.db.models import Q

from contracts.mengen.models import Nachweis
from contracts.mengen.services import PARTIES, partei_of
from contracts.vertrag.models import VertragQuerySet
from foundation.accounts.models import User
from foundation.web.notices import WorkItem


def items(user: User, vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    partei = partei_of(user)
    waiting = Q(status=f"wartet_{partei}") | Q(status=Nachweis.Status.ENTWURF, partei=partei)
    mine = vertraege.with_role(user, *PARTIES)
    for row in Nachweis.objects.filter(waiting, vertrag__in=mine).select_related(
        "vertrag", *Nachweis.kinds()
    ):
        record = row.specific
        record.vertrag = row.vertrag
        if row.status != Nachweis.Status.ENTWURF:
            yield WorkItem(f"{row} unterzeichnen", row.get_absolute_url(), row.vertrag, record.due())
        else:
            note = "zurückgegeben" if row.durchgang > 1 else "Entwurf"
            yield WorkItem(f"{row} fertigstellen", row.get_absolute_url(), row.vertrag, note=note)

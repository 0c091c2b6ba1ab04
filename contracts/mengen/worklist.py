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
    singly = []
    for art, kind in Nachweis.kinds().items():
        if (own := kind.work_items(user, vertraege)) is None:
            singly.append(art)
        else:
            yield from own
    rows = Nachweis.objects.filter(waiting, vertrag__in=mine, art__in=singly)
    for row in rows.select_related("vertrag", *singly):
        record = row.specific
        record.vertrag = row.vertrag
        if row.status != Nachweis.Status.ENTWURF:
            yield WorkItem(f"{row} unterzeichnen", row.get_absolute_url(), row.vertrag, record.due())
        else:
            note = "zurückgegeben" if row.durchgang > 1 else "Entwurf"
            yield WorkItem(
                f"{row} fertigstellen", row.get_absolute_url(), row.vertrag, record.due(), note=note
            )

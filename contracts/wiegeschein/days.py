"""The daily list by printed number (V 450 no. 3.4), and the tickets that are signed together."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.db.models import Count, Exists, OuterRef, Q, QuerySet
from django.urls import reverse

from contracts.mengen import services as records
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Position, Vertrag, VertragQuerySet
from contracts.wiegeschein.models import Belegart, Wiegeschein
from foundation import german
from foundation.accounts.models import User
from foundation.db.rows import digest
from foundation.money import total
from foundation.web.notices import WorkItem

S = Nachweis.Status
MOST_SIGNED = 100
"""So many tickets are shown and signed at once; the rest follow on the next page."""

COUNTS = Q(replaced=False) & ~Q(status=S.VERWORFEN) & (Q(ersetzt=None) | Q(status=S.UNTERZEICHNET))
COUNTS &= ~Q(belegart=Belegart.AUFHEBUNG)
"""A ticket counts towards the totals until its replacement is signed."""


@dataclass(frozen=True)
class Total:
    position: Position
    count: int
    netto: Decimal
    menge: Decimal


def visible(user: User, vertrag: Vertrag) -> QuerySet[Wiegeschein]:
    replaced = Exists(Nachweis.objects.signed().filter(ersetzt=OuterRef("pk")))
    return Wiegeschein.objects.visible_to(user).filter(vertrag=vertrag).annotate(replaced=replaced)


def of_day(user: User, vertrag: Vertrag, day: date) -> QuerySet[Wiegeschein]:
    scheine = visible(user, vertrag).filter(datum=day).select_related("position", "ersetzt")
    return scheine.defer("position__langtext").order_by("nummer_key", "pk")


def totals(scheine: Sequence[Wiegeschein]) -> list[Total]:
    in_order = sorted(scheine, key=lambda schein: (schein.position.sort_key, schein.position_id))
    groups = [(position, list(group)) for position, group in groupby(in_order, lambda s: s.position)]
    return [Total(p, len(g), total(s.netto for s in g), total(s.menge for s in g)) for p, g in groups]


def awaiting(user: User, *, paper: bool = False) -> Q:
    partei = records.partei_of(user)
    return Q(status=S.ENTWURF, partei=partei) | Q(status=S.WARTET_AN if paper else f"wartet_{partei}")


def to_sign(user: User, vertrag: Vertrag, day: date, *, paper: bool = False) -> list[Wiegeschein]:
    scheine = of_day(user, vertrag, day).filter(awaiting(user, paper=paper))
    return list(scheine.prefetch_related("anlagen__document")[:MOST_SIGNED])


def content_hash(scheine: Sequence[Wiegeschein]) -> str:
    """Changes with any ticket's content, and with the choice of tickets."""
    return digest(
        [
            [
                s.pk,
                s.status,
                s.durchgang,
                s.version,
                [anlage.pk for anlage in s.anlagen.all()],
                s.own_content(),
            ]
            for s in scheine
        ]
    )


def counted(count: int) -> str:
    return german.counted(count, "Wiegeschein", "Wiegescheine")


def work_items(user: User, vertraege: VertragQuerySet) -> Iterator[WorkItem]:
    """One task a day. Tickets are confirmed on the day of delivery (V 450 no. 3.3)."""
    mine = vertraege.with_role(user, *records.PARTIES)
    waiting = Wiegeschein.objects.filter(awaiting(user), vertrag__in=mine).order_by("datum")
    returned = Count("pk", filter=Q(status=S.ENTWURF, durchgang__gt=1))
    rows = list(waiting.values_list("vertrag", "datum").annotate(count=Count("pk"), returned=returned))
    by_pk = Vertrag.objects.in_bulk({row[0] for row in rows})
    for vertrag_id, day, count, back in rows:
        yield WorkItem(
            f"{counted(count)} vom {german.day(day)} unterzeichnen",
            reverse("wiegeschein:tag", args=[vertrag_id, day]),
            by_pk[vertrag_id],
            note=f"{back} zurückgegeben" if back else "",
        )

"""The Mengenbuch: the one ledger of accepted quantities. Callers hold the contract's lock."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from contracts.mengen.models import Buchung, Nachweis, Posting
from contracts.vertrag.models import Abrechnungsart, Position, Vertrag
from foundation import german
from foundation.accounts.models import User
from foundation.db.fields import exact_sum
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.money import cents, round_quantity, total
from foundation.months import Month


def standing(rows: QuerySet[Buchung]) -> QuerySet[Buchung]:
    """Those that are no reversal and have none."""
    return rows.filter(storno_von=None, storno=None)


def sums(rows: QuerySet[Buchung]) -> dict[int, Decimal]:
    """The quantity of each position, by its primary key."""
    return dict(rows.order_by().values_list("position").annotate(summe=exact_sum("menge", 3)))


def quantities(vertrag: Vertrag, until: date | None = None) -> dict[int, Decimal]:
    return sums(vertrag.buchungen.filter(datum__lte=until) if until else vertrag.buchungen.all())


@dataclass(frozen=True)
class Share:
    dritter: str
    rows: list[tuple[Position, Decimal, Decimal]]
    """Position, quantity, and quantity × unit price."""

    @property
    def betrag(self) -> Decimal:
        return total(betrag for _, _, betrag in self.rows)


def third_party_shares(vertrag: Vertrag) -> list[Share]:
    """V 450 no. 2.4: what third parties pay for is totalled apart."""
    rows = vertrag.buchungen.exclude(dritter="")
    positions = vertrag.positionen.filter(pk__in=rows.values("position")).defer("langtext").in_bulk()
    summed = rows.values_list("dritter", "position").annotate(summe=exact_sum("menge", 3))
    shares: dict[str, Share] = {}
    for dritter, pk, menge in summed.order_by("dritter", "position__sort_key"):
        if menge:
            row = (positions[pk], menge, cents(menge * (positions[pk].ep or 0)))
            shares.setdefault(dritter, Share(dritter, [])).rows.append(row)
    return list(shares.values())


def _check_pauschalen(positions: Iterable[Position]) -> None:
    """V 450 no. 8: progress on a Pauschale never passes 100 %."""
    lump = {p.pk: p for p in positions if p.abrechnungsart == Abrechnungsart.PAUSCHAL}
    for pk, booked in (sums(Buchung.objects.filter(position__in=lump)) if lump else {}).items():
        if booked > (whole := lump[pk].menge or 1):
            raise Refusal(
                f"OZ {lump[pk].oz}: Damit wären {german.number(booked)} von {german.number(whole)} "
                f"{lump[pk].einheit} gebucht. Eine Pauschale kann 100 % nicht überschreiten."
            )


def _journal(user: User | None, nachweis: Nachweis, rows: list[Buchung], verb: str) -> None:
    if rows:
        count = german.counted(len(rows), "Menge", "Mengen")
        booked = [[row.pk, row.position.oz, row.datum, row.menge] for row in rows]
        journal.record(user, nachweis, f"{nachweis}: {count} im Mengenbuch {verb}.", buchungen=booked)


def post(user: User | None, nachweis: Nachweis, postings: Iterable[Posting]) -> list[Buchung]:
    """Post for a signed record. A position of another Abrechnungsart is passed over: there it is evidence."""
    if not nachweis.is_signed:
        raise Refusal(f"{nachweis} ist noch nicht von beiden Seiten unterzeichnet.")
    own = [p for p in postings if p.position.abrechnungsart in nachweis.specific.ABRECHNUNGSARTEN]
    rows = Buchung.objects.bulk_create(
        Buchung(
            vertrag_id=nachweis.vertrag_id,
            nachweis=nachweis,
            position=posting.position,
            datum=posting.datum,
            monat=Month.of(posting.datum),
            menge=round_quantity(posting.menge),
            zeile=posting.zeile,
            text=posting.text,
            dritter=posting.dritter,
        )
        for posting in own
    )
    _check_pauschalen(posting.position for posting in own)
    _journal(user, nachweis, rows, "gebucht")
    return rows


def reverse(user: User | None, nachweis: Nachweis, reason: str, zeilen: Iterable[str] | None = None) -> None:
    """Take back what a record posted, or only those of its lines."""
    posted = standing(nachweis.buchungen.select_related("position"))
    rows = Buchung.objects.bulk_create(
        Buchung(
            menge=-row.menge,
            text=f"Storno: {reason}",
            storno_von=row,
            **{
                name: getattr(row, name)
                for name in ["vertrag_id", "nachweis_id", "position", "datum", "monat", "zeile", "dritter"]
            },
        )
        for row in (posted if zeilen is None else posted.filter(zeile__in=list(zeilen)))
    )
    _journal(user, nachweis, rows, "storniert")


def post_evidence(user: User, records: Iterable[Nachweis], positions: set[int]) -> None:
    """Post what records in force state for positions that had another Abrechnungsart when they were signed."""
    for nachweis in records:
        post(user, nachweis, [p for p in nachweis.postings() if p.position.pk in positions])

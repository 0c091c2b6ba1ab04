"""A contract's account: what was approved, what was paid, what is retained."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from billing.rechnung.models import Rechnung, Zahlung
from billing.rechnung.models.rechnung import CUMULATIVE
from contracts.vertrag.models import Vertrag
from foundation.money import ZERO, total


@dataclass(frozen=True)
class Row:
    rechnung: Rechnung
    zahlungen: list[Zahlung]
    taken_over_by: Rechnung | None
    """The later document that now carries its open balance."""

    @property
    def faellig(self) -> Decimal:
        return self.rechnung.faellig or ZERO

    @property
    def standing(self) -> list[Zahlung]:
        """The payments that are neither reversed nor reversals."""
        reversed_ones = {zahlung.storno_von_id for zahlung in self.zahlungen}
        return [each for each in self.zahlungen if not each.storno_von_id and each.pk not in reversed_ones]

    @property
    def beglichen(self) -> Decimal:
        return total(zahlung.beglichen for zahlung in self.zahlungen)

    @property
    def saldo(self) -> Decimal:
        return (self.rechnung.zahlbetrag or ZERO) - self.beglichen

    @property
    def offen(self) -> Decimal:
        return ZERO if self.taken_over_by else self.saldo


def takes_over(later: Rechnung, earlier: Rechnung) -> bool:
    """An Abschlag sets off what the contractor owes; the Schlussrechnung reconciles every balance."""
    if later.art == Rechnung.Art.ABSCHLAG:
        return earlier.art == Rechnung.Art.STORNO or (earlier.zahlbetrag or ZERO) < 0
    return later.is_schluss or later.storniert_id == earlier.pk


@dataclass
class Konto:
    approved: list[Rechnung] = field(default_factory=list)
    zahlungen: list[Zahlung] = field(default_factory=list)

    @cached_property
    def cancelled(self) -> dict[int, Rechnung]:
        return {each.storniert_id: each for each in self.approved if each.storniert_id}

    @cached_property
    def in_force(self) -> list[Rechnung]:
        return [each for each in self.approved if each.pk not in self.cancelled and not each.storniert_id]

    @cached_property
    def last(self) -> Rechnung | None:
        """The last cumulative invoice in force."""
        return next((each for each in reversed(self.in_force) if each.art in CUMULATIVE), None)

    @property
    def schluss(self) -> Rechnung | None:
        return self.last if self.last and self.last.is_schluss else None

    @cached_property
    def rows(self) -> list[Row]:
        paid = defaultdict(list)
        for zahlung in self.zahlungen:
            paid[zahlung.rechnung_id].append(zahlung)
        # A balance moves on once and for good: cancelling its carrier hands it to that cancellation.
        return [
            Row(each, paid[each.pk], next((n for n in self.approved[after:] if takes_over(n, each)), None))
            for after, each in enumerate(self.approved, 1)
        ]

    def row(self, rechnung: Rechnung) -> Row:
        return next(row for row in self.rows if row.rechnung.pk == rechnung.pk)

    def released(self, key: str, *, since: Rechnung | None = None) -> Decimal:
        later = self.in_force[self.in_force.index(since) :] if since else self.in_force
        return total(each.faellig or ZERO for each in later if each.freigabe_von == key)

    @property
    def retained(self) -> dict[str, Decimal]:
        """What is held back now, by the key of the retention."""
        held = self.last.result.einbehalte if self.last else {}
        left = {key: amount - self.released(key, since=self.last) for key, amount in held.items()}
        return {key: amount for key, amount in left.items() if amount}

    @property
    def einbehalten(self) -> Decimal:
        return total(self.retained.values())

    @property
    def angeordnet(self) -> Decimal:
        return total(row.faellig for row in self.rows)

    @property
    def beglichen(self) -> Decimal:
        return total(zahlung.beglichen for zahlung in self.zahlungen)

    @property
    def offen(self) -> Decimal:
        return self.angeordnet - self.beglichen


def konten(vertraege: Iterable[Vertrag]) -> dict[int, Konto]:
    """In two queries, however many there are."""
    by_pk = {vertrag.pk: vertrag for vertrag in vertraege}
    found = {pk: Konto() for pk in by_pk}
    for rechnung in Rechnung.objects.approved().filter(vertrag__in=by_pk):
        rechnung.vertrag = by_pk[rechnung.vertrag_id]
        found[rechnung.vertrag_id].approved.append(rechnung)
    for zahlung in Zahlung.objects.filter(vertrag__in=by_pk):
        found[zahlung.vertrag_id].zahlungen.append(zahlung)
    return found


def konto(vertrag: Vertrag) -> Konto:
    return konten([vertrag])[vertrag.pk]

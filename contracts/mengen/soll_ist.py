"""Ordered against booked quantities, with the thresholds of § 2 Abs. 3 VOB/B."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.utils import timezone

from contracts.mengen import ledger
from contracts.vertrag import sums
from contracts.vertrag.lv import leistung as plain
from contracts.vertrag.models import Abrechnungsart, Nachtrag, Position, Vertrag
from foundation import german
from foundation.db.fields import exact_sum
from foundation.money import HUNDRED, ZERO, round_half_up
from foundation.web.notices import Flag

UPPER, LOWER = Decimal("1.1"), Decimal("0.9")
NOT_CALLED = "nicht abgerufen"


@dataclass
class Line:
    position: Position
    ist: Decimal
    obstacle: str
    """Why the position cannot be billed; empty where it can."""
    soll_betrag: Decimal | None = None
    ist_betrag: Decimal | None = None
    dritte: Decimal | None = None
    """The part of `ist` that third parties pay for."""

    @property
    def share(self) -> Decimal | None:
        return self.ist / self.position.menge if self.position.menge and not self.obstacle else None

    @property
    def prozent(self) -> Decimal | None:
        return None if self.share is None else round_half_up(self.share * HUNDRED, 1)

    @property
    def _measured(self) -> Decimal:
        """The thresholds hold for unit prices, not for lump sums or open quantities."""
        lump = self.position.abrechnungsart == Abrechnungsart.PAUSCHAL
        return Decimal(1) if lump or self.share is None else self.share

    @property
    def above(self) -> bool:
        return self._measured > UPPER

    @property
    def below(self) -> bool:
        return self._measured < LOWER

    @property
    def unbillable(self) -> bool:
        return bool(self.ist and self.obstacle)


@dataclass(frozen=True)
class SollIst:
    lines: list[Line]
    soll: plain.Leistung
    ist: plain.Leistung
    dritte: dict[str, Decimal]
    """What each third party's quantities are worth, after the Nachlass (V 450 no. 2.4). Part of `ist`."""


def _obstacle(position: Position) -> str:
    if position.nachtrag and position.nachtrag.status != Nachtrag.Status.BEAUFTRAGT:
        return f"{position.nachtrag} nicht beauftragt"
    if position.entfaellt:
        return "entfällt"
    return NOT_CALLED if position.awaits_call_off else ""


def lines(vertrag: Vertrag) -> list[Line]:
    """Every position that is billable, counts towards the Auftragssumme, or has a quantity."""
    booked = ledger.quantities(vertrag)
    positions = vertrag.positionen.prefetch_related("nachtrag").defer(
        "langtext", "zuschlag_basis", "zuschlag_teilmengen"
    )
    found = (Line(position, booked.get(position.pk, ZERO), _obstacle(position)) for position in positions)
    return [
        line
        for line in found
        if line.ist or not line.obstacle or (line.obstacle == NOT_CALLED and line.position.in_summe)
    ]


def _third_parties(vertrag: Vertrag, found: list[Line]) -> dict[str, dict[str, Decimal]]:
    """Their billable quantities by OZ. Also notes each line's share."""
    by_pk = {line.position.pk: line for line in found}
    shares: defaultdict[str, dict[str, Decimal]] = defaultdict(dict)
    rows = vertrag.buchungen.exclude(dritter="").values_list("dritter", "position").order_by("dritter")
    for name, pk, menge in rows.annotate(summe=exact_sum("menge", 3)):
        if menge and (line := by_pk.get(pk)):
            line.dritte = (line.dritte or ZERO) + menge
            if not line.obstacle:
                shares[name][line.position.oz] = menge
    return shares


def compare(vertrag: Vertrag) -> SollIst:
    found, parts, nachlass = lines(vertrag), sums.parts(vertrag), sums.nachlass(vertrag)
    soll = plain.leistung(parts, nachlass)
    billable = {line.position.oz: line.ist for line in found if line.ist and not line.obstacle}
    ist = plain.leistung(parts, nachlass, billable)
    for line in found:
        line.soll_betrag, line.ist_betrag = (
            soll.betraege.get(line.position.oz),
            ist.betraege.get(line.position.oz),
        )
    shares = _third_parties(vertrag, found)
    return SollIst(
        found, soll, ist, {name: plain.leistung(parts, nachlass, own).netto for name, own in shares.items()}
    )


def has_ended(vertrag: Vertrag) -> bool:
    return vertrag.ende is not None and vertrag.ende < timezone.localdate()


def flags(vertrag: Vertrag, *, final: bool = False) -> Iterator[Flag]:
    """A shortfall says something only at the end: after the agreed completion, or where the caller says so."""
    final = final or has_ended(vertrag)
    for line in lines(vertrag):
        position = line.position
        if not (line.unbillable or line.above or (final and line.below)):
            continue
        booked = f"OZ {position.oz}: {german.number(line.ist)} {position.einheit} gebucht"
        if line.unbillable:
            yield Flag("Nicht abrechenbar", f"{booked}; {line.obstacle}.", position.get_absolute_url())
            continue
        text = f"{booked}, {german.number(position.menge or 0)} beauftragt (§ 2 Abs. 3 VOB/B)."
        yield Flag(
            "Menge über 110 %" if line.above else "Menge unter 90 %", text, position.get_absolute_url()
        )

"""The sum of an LV, as ordered and as billed, from one engine."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from foundation.money import HUNDRED, ZERO, cents, percent_of

_ONE = Decimal(1)

Level = str | None
"""A section's OZ, or None for the whole LV."""


class StepKind(StrEnum):
    PAUSCHALE = "pauschale"
    NACHLASS_PROZENT = "nachlass_prozent"
    NACHLASS_BETRAG = "nachlass_betrag"


@dataclass(frozen=True, slots=True)
class Adjustment:
    """One step from the sum of a section, or of the whole LV, to what it counts with."""

    kind: StepKind
    abschnitt: Level
    label: str
    basis: Decimal
    """The sum before this step."""
    betrag: Decimal
    """What the step adds: negative for a discount."""


@dataclass(frozen=True)
class LvSum:
    """`net` is the sum of `positionen` plus the sum of `adjustments`."""

    positionen: Mapping[str, Decimal]
    """The amount of each position that counts, after its own discount. Others have no entry."""
    abschnitte: Mapping[str, Decimal]
    """The sum of every section, after its own adjustments."""
    adjustments: tuple[Adjustment, ...]
    """In the order of calculation: inner sections first, the whole LV last."""
    net: Decimal | None
    """None where the LV has no price at all."""
    ohne_preis: tuple[str, ...] = ()
    """Positions that would count but have no price, and no lump sum above them."""


def lv_sum(lv: Lv) -> LvSum:
    """The Auftragssumme. An open quantity counts with the amount that the file states for it."""
    left_out = _left_out(lv)
    counted = [p for p in lv.positionen if p.in_summe and not p.entfaellt and p.abschnitt not in left_out]
    return _add_up(lv, counted, {p.oz: p.menge for p in counted}, left_out)


def billed_sum(lv: Lv, quantities: Mapping[str, Decimal]) -> LvSum:
    """The sum of the billed quantities, by position key. Keys of other LVs are passed over.

    Whatever has a quantity counts, so a Wahl or Bedarf position is given one only once it is called off.
    Fixed discounts and lump sums count with the billed share of their base, at most in full.
    """
    left_out = _left_out(lv)
    planned = [p for p in lv.positionen if not p.entfaellt and (p.in_summe or p.abschnitt in left_out)]
    plan = _add_up(lv, planned, {p.oz: p.menge for p in planned}, left_out)
    zuschlaege = {p.oz for p in planned if p.art is Art.ZUSCHLAG}
    counted = [p for p in lv.positionen if p.oz in quantities or p.oz in zuschlaege]
    bases = {(step.abschnitt, step.kind): step.basis for step in plan.adjustments}
    return _add_up(
        lv, counted, quantities, set(), _Shares(bases, _progress(lv, planned, quantities, left_out))
    )


@dataclass(frozen=True)
class _Shares:
    bases: Mapping[tuple[Level, StepKind], Decimal]
    progress: Mapping[Level, Decimal]

    def of(self, amount: Decimal, level: Level, kind: StepKind, billed: Decimal) -> Decimal:
        base = self.bases.get((level, kind))
        part, whole = (billed, base) if base else (self.progress.get(level, ZERO), _ONE)
        share = part / whole
        if share >= _ONE:
            return amount
        return amount * part / whole if share > 0 else ZERO


def _left_out(lv: Lv) -> set[Level]:
    left_out: set[Level] = set()
    for section in lv.abschnitte:
        if not section.in_summe or section.parent in left_out:
            left_out.add(section.oz)
    return left_out


def _progress(
    lv: Lv, planned: list[LvPosition], quantities: Mapping[str, Decimal], left_out: set[Level]
) -> dict[Level, Decimal]:
    """The mean billed share of the quantities below each level: the measure where they have no prices."""
    done: defaultdict[Level, Decimal] = defaultdict(Decimal)
    count: defaultdict[Level, int] = defaultdict(int)
    for position in planned:
        if position.menge:
            done[position.abschnitt] += min(
                max(quantities.get(position.oz, ZERO) / position.menge, ZERO), _ONE
            )
            count[position.abschnitt] += 1
    for section in reversed(lv.abschnitte):
        if section.oz not in left_out or section.parent in left_out:
            done[section.parent] += done[section.oz]
            count[section.parent] += count[section.oz]
    return {level: done[level] / number for level, number in count.items() if number}


def _discounted(amount: Decimal, position: LvPosition) -> Decimal:
    percent = position.nachlass_prozent
    return cents(amount * (HUNDRED - percent) / HUNDRED if percent else amount)


def _amounts(counted: list[LvPosition], quantities: Mapping[str, Decimal | None]) -> dict[str, Decimal]:
    amounts: dict[str, Decimal] = {}
    for position in counted:
        if position.art is Art.ZUSCHLAG:
            continue
        quantity = quantities[position.oz]
        if quantity is None and position.betrag_laut_datei is not None:
            amounts[position.oz] = cents(position.betrag_laut_datei)
        elif position.ep is not None:
            amounts[position.oz] = _discounted((quantity or ZERO) * position.ep, position)
    for position in counted:
        if position.art is not Art.ZUSCHLAG:
            continue
        as_ordered = quantities.get(position.oz, ZERO) is None
        if as_ordered and not position.zuschlag_basis and position.betrag_laut_datei is not None:
            amounts[position.oz] = cents(position.betrag_laut_datei)
        elif position.zuschlag_prozent is not None:
            base = _zuschlag_base(position, amounts, quantities)
            amounts[position.oz] = _discounted(base * position.zuschlag_prozent / HUNDRED, position)
    return {p.oz: amounts[p.oz] for p in counted if p.oz in amounts}


def _zuschlag_base(
    zuschlag: LvPosition, amounts: Mapping[str, Decimal], quantities: Mapping[str, Decimal | None]
) -> Decimal:
    parts = dict(zuschlag.zuschlag_teilmengen)
    base = ZERO
    for key in zuschlag.zuschlag_basis:
        amount, quantity = amounts.get(key, ZERO), quantities.get(key)
        if key in parts and quantity and parts[key] < quantity:
            amount = cents(amount * parts[key] / quantity)
        base += amount
    return base


def _steps(terms: Lv | LvSection, level: Level, running: Decimal, shares: _Shares | None) -> list[Adjustment]:
    place = "das gesamte LV" if level is None else f"Abschnitt {level}"
    steps: list[Adjustment] = []

    def due(amount: Decimal, kind: StepKind) -> Decimal:
        return cents(shares.of(amount, level, kind, running) if shares else amount)

    def add(kind: StepKind, label: str, amount: Decimal) -> None:
        nonlocal running
        steps.append(Adjustment(kind, level, label, running, cents(amount)))
        running += amount

    if terms.pauschale is not None:
        lump_sum = due(terms.pauschale, StepKind.PAUSCHALE)
        add(StepKind.PAUSCHALE, f"Ausgleich zur Pauschale für {place}", lump_sum - running)
    if percent := terms.nachlass_prozent:
        shown = f"{percent.normalize():f}".replace(".", ",")
        add(StepKind.NACHLASS_PROZENT, f"Nachlass {shown} % auf {place}", -percent_of(running, percent))
    if terms.nachlass_betrag:
        add(
            StepKind.NACHLASS_BETRAG,
            f"Nachlass auf {place}",
            -due(terms.nachlass_betrag, StepKind.NACHLASS_BETRAG),
        )
    return steps


def _add_up(
    lv: Lv,
    counted: list[LvPosition],
    quantities: Mapping[str, Decimal | None],
    left_out: set[Level],
    shares: _Shares | None = None,
) -> LvSum:
    amounts = _amounts(counted, quantities)
    sums: defaultdict[Level, Decimal] = defaultdict(lambda: ZERO)
    for position in counted:
        sums[position.abschnitt] += amounts.get(position.oz, ZERO)
    # The plan behind a billed sum counts positions of sections that are left out, to learn their base.
    with_positions = {position.abschnitt for position in counted}
    adjustments: list[Adjustment] = []
    for section in reversed(lv.abschnitte):
        if section.oz in left_out and section.oz not in with_positions:
            continue
        with_positions.add(section.parent)
        steps = _steps(section, section.oz, sums[section.oz], shares)
        adjustments += steps
        sums[section.oz] += sum(step.betrag for step in steps)
        if section.oz not in left_out or section.parent in left_out:
            sums[section.parent] += sums[section.oz]
    last = _steps(lv, None, sums[None], shares)
    order = _closing_order(lv)
    adjustments = sorted(adjustments, key=lambda step: order[step.abschnitt]) + last
    covered = _under_lump_sum(lv)
    priced = bool(covered) or any(p.ep is not None or p.betrag_laut_datei is not None for p in lv.positionen)
    return LvSum(
        positionen=amounts,
        abschnitte={section.oz: sums[section.oz] for section in lv.abschnitte},
        adjustments=tuple(adjustments) if priced else (),
        net=sums[None] + sum(step.betrag for step in last) if priced else None,
        ohne_preis=tuple(p.oz for p in counted if p.oz not in amounts and p.abschnitt not in covered),
    )


def _closing_order(lv: Lv) -> dict[Level, int]:
    """Each section's rank when sections are closed as on paper: in order, children before their parent."""
    children: defaultdict[Level, list[str]] = defaultdict(list)
    for section in lv.abschnitte:
        children[section.parent].append(section.oz)
    order: dict[Level, int] = {}
    pending = list(children[None])
    while pending:
        oz = pending.pop()
        order[oz] = -len(order)
        pending += children[oz]
    return order


def _under_lump_sum(lv: Lv) -> set[Level]:
    covered: set[Level] = set() if lv.pauschale is None else {None}
    for section in lv.abschnitte:
        if section.pauschale is not None or section.parent in covered:
            covered.add(section.oz)
    return covered

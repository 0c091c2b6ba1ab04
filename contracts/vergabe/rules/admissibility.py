"""May a clause be agreed? (Richtlinie 225 nos. 2 and 7, and its additions for road building)"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_DOWN, Decimal

from foundation.errors import Refusal
from foundation.german import NBSP, day, euro, number
from foundation.money import HUNDRED, round_half_up, total
from foundation.months import Month

ROAD_MATERIALS = {
    "241031500": "Flachstahlerzeugnisse",
    "241062100": "Betonstahl",
    "251123695": "Fahrzeugrückhaltesystem (Stahl)",
    "239913200": "Asphaltmischgut",
}
"""By GP number: what federal road building may list without the ministry's consent."""

_ROADS = "Richtlinie 225, Ergänzungen Bereich Straßenbau"


@dataclass(frozen=True)
class Thresholds:
    months: int = 10
    months_with_reason: int = 6
    share_percent: Decimal = Decimal(1)
    decree: str = ""
    """The decree that sets other thresholds (no. 2.4)."""


@dataclass(frozen=True)
class PlannedPosition:
    oz: str
    stoffkosten: Decimal
    completion: date | None = None
    """None where it is that of the contract."""
    temporary: bool = False
    """Baustelleneinrichtung or Baubehelf."""


@dataclass(frozen=True)
class PlannedStoff:
    name: str
    gp_nummer: str
    positions: tuple[PlannedPosition, ...]
    price_risk: str = ""
    betriebsstoff: bool = False
    betriebsstoff_reason: str = ""
    ministry_consent: str = ""

    @property
    def stoffkosten(self) -> Decimal:
        return total(position.stoffkosten for position in self.positions)


@dataclass(frozen=True)
class Plan:
    estimate: Decimal
    bid_date: date
    completion: date
    stoffe: tuple[PlannedStoff, ...]
    short_period_reason: str = ""
    federal_road: bool = False
    nebenangebote_allowed: bool = True
    waiver_barred: bool = True
    """The invitation to bid bars Nebenangebote that waive the clause."""
    exclusion_reason: str = ""
    thresholds: Thresholds = Thresholds()


@dataclass(frozen=True)
class Finding:
    subject: str
    passed: bool
    text: str
    paragraph: str


def check(plan: Plan) -> list[Finding]:
    if plan.estimate <= 0:
        raise Refusal("Die geschätzte Auftragssumme muss größer als null sein.", field="estimate")
    if not plan.stoffe:
        raise Refusal("Bitte mindestens einen Stoff angeben.")
    findings = [_period(plan, "Bauzeit", plan.completion, "Richtlinie 225 Nr. 2.1 b")]
    if plan.thresholds != Thresholds():
        decree = plan.thresholds.decree
        findings.append(_recorded("Abweichende Schwellen", "Der Erlass", decree, "Richtlinie 225 Nr. 2.4"))
    for stoff in plan.stoffe:
        findings += _stoff(plan, stoff)
        findings += _positions(plan, stoff)
    return [*findings, _nebenangebote(plan)]


def admissible(findings: Iterable[Finding]) -> bool:
    return all(finding.passed for finding in findings)


def full_months(start: date, end: date) -> int:
    """A month that lacks the starting day is full on its last day (§ 188 Abs. 2 and 3 BGB)."""
    last = Month.of(end)
    return last.since(Month.of(start)) - (end.day < min(start.day, last.last_day.day))


def _recorded(subject: str, what: str, entry: str, paragraph: str) -> Finding:
    text = f"{what} ist vermerkt: {entry.strip()}" if entry.strip() else f"{what} ist nicht vermerkt."
    return Finding(subject, bool(entry.strip()), text, paragraph)


def _period(plan: Plan, subject: str, completion: date, paragraph: str) -> Finding:
    if completion < plan.bid_date:
        text = f"Die Fertigstellung ({day(completion)}) liegt vor der Angebotsabgabe ({day(plan.bid_date)})."
        return Finding(subject, False, text, paragraph)
    months, limits = full_months(plan.bid_date, completion), plan.thresholds
    text = (
        f"Volle Monate von der Angebotsabgabe ({day(plan.bid_date)}) bis zur Fertigstellung "
        f"({day(completion)}): {months}. Nötig sind {limits.months}"
    )
    if months >= limits.months:
        return Finding(subject, True, f"{text}.", paragraph)
    text += f", im begründeten Ausnahmefall {limits.months_with_reason}."
    if months < limits.months_with_reason:
        return Finding(subject, False, text, paragraph)
    reason = _recorded(subject, "Der Grund für die Ausnahme", plan.short_period_reason, paragraph)
    return Finding(subject, reason.passed, f"{text} {reason.text}", paragraph)


def _share(plan: Plan, stoff: PlannedStoff) -> Finding:
    needed = plan.thresholds.share_percent
    share = stoff.stoffkosten * HUNDRED / plan.estimate
    shown = round_half_up(share, 3)
    if share < needed <= shown:
        shown = share.quantize(shown, ROUND_DOWN)  # a share that falls short must not look sufficient
    text = (
        f"{euro(stoff.stoffkosten)} von {euro(plan.estimate)} sind {number(shown)}{NBSP}%. "
        f"Nötig sind mindestens {number(needed)}{NBSP}%."
    )
    return Finding(f"{stoff.name}: Stoffkostenanteil", share >= needed, text, "Richtlinie 225 Nr. 2.1 c")


def _stoff(plan: Plan, stoff: PlannedStoff) -> Iterator[Finding]:
    yield _recorded(
        f"{stoff.name}: Preisrisiko", "Das Preisrisiko", stoff.price_risk, "Richtlinie 225 Nr. 2.1 a"
    )
    yield _share(plan, stoff)
    if stoff.betriebsstoff:
        subject, reason = f"{stoff.name}: Betriebsstoff", stoff.betriebsstoff_reason
        yield _recorded(subject, "Der Grund für die Ausnahme", reason, "Richtlinie 225 Nr. 2.3")
    if plan.federal_road:
        subject = f"{stoff.name}: Bundesfernstraßenbau"
        # Destatis writes the same number as `24 10 62 100` and as `GP19-241062100`.
        digits = "".join(stoff.gp_nummer.split())
        listed = ROAD_MATERIALS.get(digits[5:] if digits.startswith("GP") and digits[4:5] == "-" else digits)
        if listed:
            yield Finding(subject, True, f"{listed} braucht keine Zustimmung des Ministeriums.", _ROADS)
        else:
            yield _recorded(subject, "Die nötige Zustimmung des Ministeriums", stoff.ministry_consent, _ROADS)


def _positions(plan: Plan, stoff: PlannedStoff) -> Iterator[Finding]:
    for position in stoff.positions:
        subject = f"{stoff.name}: OZ {position.oz}"
        if position.stoffkosten < 0:
            raise Refusal(f"{subject}: Die Stoffkosten dürfen nicht negativ sein.")
        if position.temporary:
            text = "Stoffe für die Baustelleneinrichtung und für Baubehelfe dürfen nicht gleiten."
            yield Finding(subject, False, text, _ROADS)
        else:
            yield _period(plan, subject, position.completion or plan.completion, "Richtlinie 225 Nr. 2.2")


def _nebenangebote(plan: Plan) -> Finding:
    subject = "Nebenangebote"
    if not plan.nebenangebote_allowed:
        return _recorded(
            subject, "Der Grund für den Ausschluss", plan.exclusion_reason, "Richtlinie 225 Nr. 7.2"
        )
    state = "sind ausgeschlossen" if plan.waiver_barred else "müssen ausgeschlossen werden"
    text = f"Nebenangebote, die auf die Stoffpreisgleitklausel verzichten, {state}."
    return Finding(subject, plan.waiver_barred, text, "Richtlinie 225, Allgemeines und Nr. 7.1")

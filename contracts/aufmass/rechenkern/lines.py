"""A Mengenberechnung after REB-VB 23.003: lines in, results and the quantity of each OZ out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from enum import StrEnum
from graphlib import CycleError, TopologicalSorter

from contracts.aufmass.rechenkern.evaluation import (
    MAX_RESULT,
    PRECISE,
    Values,
    settled,
    value_of,
    within_range,
)
from contracts.aufmass.rechenkern.syntax import ExpressionError, Node, Number, parse, references
from foundation.errors import Refusal
from foundation.money import round_quantity


class Kind(StrEnum):
    """The Kennzeichen of a line."""

    NORMAL = "normal"
    TEXT = "text"
    HELPER = "helper"
    """H: other lines may use it, the quantity leaves it out."""
    STORED = "stored"
    """E: like a normal line."""
    SUBTOTAL = "subtotal"
    """Z: its address holds the sum since the last Z, P, or change of OZ or group, itself included."""
    POSITION_SUM = "position_sum"
    """P: its address holds the sum since the last P or change of OZ, itself included."""
    ESTIMATED = "estimated"
    """S: counts, and is flagged."""

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Kind.NORMAL: "Ansatz",
    Kind.TEXT: "Text",
    Kind.HELPER: "Hilfswert",
    Kind.STORED: "Ergebnis",
    Kind.SUBTOTAL: "Zwischensumme",
    Kind.POSITION_SUM: "Positionssumme",
    Kind.ESTIMATED: "Schätzmenge",
}
SUMS = (Kind.SUBTOTAL, Kind.POSITION_SUM)


class Edition(StrEnum):
    """The edition of 1979 rounds each line to three places, that of 2009 only the sum of an OZ."""

    REB_1979 = "1979"
    REB_2009 = "2009"


@dataclass(frozen=True, slots=True)
class Line:
    oz: str
    address: str = ""
    """Optional, and unique. An expression names it as `[3.1]`, or bare where it has the form `0004F0`."""
    kind: str = Kind.NORMAL
    text: str = ""
    factor: Decimal = Decimal(1)
    """Negative for a deduction."""
    expression: str = ""
    """Not read on a text line; may be empty on a line that only draws a sum."""
    group: str = ""
    """The Zwischensummenindex of an imported line."""


@dataclass(frozen=True, slots=True)
class LineResult:
    line: Line
    value: Decimal | None
    """Factor × expression, to 12 places (1979: to 3). None for text and where a fault is in the way."""
    stored: Decimal | None
    """What a reference to the address gives: the value, or for Z and P the sum."""

    @property
    def counted(self) -> Decimal:
        """What the line adds to its OZ."""
        return Decimal(0) if self.value is None or self.line.kind == Kind.HELPER else self.value


@dataclass(frozen=True, slots=True)
class Fault:
    index: int
    """Of the line, from 0."""
    address: str
    cause: str
    position: int | None = None
    """In the expression, from 1."""

    def __str__(self) -> str:
        address = f" ({self.address})" if self.address else ""
        position = f", Stelle {self.position}" if self.position else ""
        return f"Zeile {self.index + 1}{address}{position}: {self.cause}"


class CalculationError(Refusal):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__("\n".join(self.messages))

    @property
    def messages(self) -> list[str]:
        return [str(fault) for fault in self.faults]


@dataclass(frozen=True)
class Computation:
    results: tuple[LineResult, ...]
    """One for each line, in their order."""
    quantities: dict[str, Decimal]
    """OZ → quantity, to 3 places. An OZ with only text and Hilfswerte, or with a fault, has none."""
    faults: tuple[Fault, ...] = ()


def compute(
    lines: Iterable[Line], edition: str = Edition.REB_2009, known: Values | None = None
) -> Computation:
    """Raises a CalculationError with every fault. `known` holds addresses outside these lines."""
    computation = preview(lines, edition, known)
    if computation.faults:
        raise CalculationError(computation.faults)
    return computation


def preview(
    lines: Iterable[Line], edition: str = Edition.REB_2009, known: Values | None = None
) -> Computation:
    """Like `compute`, for a grid that is being typed: gives the faults beside all that can be worked out."""
    with localcontext(PRECISE):
        return _Run(list(lines), Edition(edition), known or {}).finish()


def _summed(lines: Sequence[Line]) -> dict[int, list[int]]:
    """For each Z and P, the lines of its sum."""
    sums: dict[int, list[int]] = {}
    part: list[int] = []
    whole: list[int] = []
    previous = None
    for index, line in enumerate(lines):
        if line.kind in (Kind.TEXT, Kind.HELPER) and previous and line.oz == previous.oz:
            continue
        if previous is None or line.oz != previous.oz or previous.kind == Kind.POSITION_SUM:
            part, whole = [], []
        elif line.group != previous.group or previous.kind == Kind.SUBTOTAL:
            part = []
        previous = line
        if line.kind not in (Kind.TEXT, Kind.HELPER):
            part.append(index)
            whole.append(index)
        if line.kind in SUMS:
            sums[index] = part if line.kind == Kind.SUBTOTAL else whole
    return sums


class _Run:
    """Works the lines out in the order of their references.

    A line's value is the task `index`; the sum that a Z or P draws is the task `~index`.
    """

    def __init__(self, lines: list[Line], edition: Edition, known: Values) -> None:
        self.lines = lines
        self.edition = edition
        self.sums = _summed(lines)
        self.faults: dict[int, Fault] = {}
        self.trees: dict[int, Node] = {}
        self.tasks: dict[str, int] = {}
        self.values: dict[int, Decimal] = {}
        self.known = dict(known)
        for index, line in enumerate(lines):
            self.read(index, line)

    def refuse(self, index: int, cause: str, position: int | None = None) -> None:
        self.faults.setdefault(index, Fault(index, self.lines[index].address, cause, position))

    def holder(self, index: int) -> int:
        return ~index if index in self.sums else index

    def read(self, index: int, line: Line) -> None:
        if line.kind not in _LABELS:
            self.refuse(index, f"Die Zeilenart „{line.kind}“ gibt es nicht.")
        if line.kind == Kind.TEXT:
            return
        if line.address in self.tasks:
            self.refuse(index, f"Die Adresse {line.address} kommt mehrfach vor.")
        elif line.address:
            self.tasks[line.address] = self.holder(index)
        if not line.factor.is_finite() or line.factor.copy_abs() >= MAX_RESULT:
            self.refuse(index, "Der Faktor ist zu groß.")
        try:
            only_sum = line.kind in SUMS and not line.expression.strip()
            self.trees[index] = Number(Decimal(0)) if only_sum else parse(line.expression)
        except ExpressionError as error:
            self.refuse(index, error.cause, error.position)

    def work(self) -> None:
        needs = {~index: members for index, members in self.sums.items()}
        for index, tree in self.trees.items():
            needs[index] = [self.tasks[r.address] for r in references(tree) if r.address in self.tasks]
        order = TopologicalSorter(needs)
        try:
            order.prepare()
        except CycleError as error:
            self.refuse_cycle([max(task, ~task) for task in reversed(error.args[1])])
        while ready := order.get_ready():
            for task in ready:
                if task in needs and task not in self.faults and all(n in self.values for n in needs[task]):
                    self.do(task)
            order.done(*ready)

    def refuse_cycle(self, cycle: list[int]) -> None:
        names = [self.lines[index].address or f"Zeile {index + 1}" for index in cycle[:8]]
        path = " → ".join(names) + (" → …" if len(cycle) > len(names) else "")
        self.refuse(min(cycle), f"Die Zeilen verweisen im Kreis aufeinander: {path}.")

    def do(self, task: int) -> None:
        index = max(task, ~task)
        line = self.lines[index]
        if task < 0:
            value = sum((self.values[member] for member in self.sums[index]), Decimal(0))
        else:
            try:
                value = within_range(value_of(self.trees[index], self.known) * line.factor)
            except ExpressionError as error:
                self.refuse(index, error.cause, error.position)
                return
        self.values[task] = round_quantity(settled(value)) if self.edition == Edition.REB_1979 else value
        if self.tasks.get(line.address) == task:
            self.known[line.address] = self.values[task]

    def shown(self, task: int) -> Decimal | None:
        return settled(self.values[task]) if task in self.values else None

    def totals(self) -> dict[str, Decimal]:
        members: dict[str, list[int]] = {}
        for index, line in enumerate(self.lines):
            if line.kind not in (Kind.TEXT, Kind.HELPER):
                members.setdefault(line.oz, []).append(index)
        return {
            oz: round_quantity(settled(sum((self.values[index] for index in indices), Decimal(0))))
            for oz, indices in members.items()
            if all(index in self.values for index in indices)
        }

    def finish(self) -> Computation:
        self.work()
        return Computation(
            results=tuple(
                LineResult(line, self.shown(index), self.shown(self.holder(index)))
                for index, line in enumerate(self.lines)
            ),
            quantities=self.totals(),
            faults=tuple(self.faults[index] for index in sorted(self.faults)),
        )

"""The numbers of a formula that its signed source does not hold (V 450 no. 6.1)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal

from contracts.aufmass.models import Messung
from contracts.aufmass.rechenkern import ExpressionError, Line
from contracts.aufmass.rechenkern.syntax import Call, Chain, Negation, Node, Number, parse
from foundation import german


def _in_tree(node: Node) -> Iterator[Decimal]:
    """An exponent is no measurement."""
    match node:
        case Number(value):
            yield value
        case Negation(operand):
            yield from _in_tree(operand)
        case Call(_, arguments):
            for argument in arguments:
                yield from _in_tree(argument)
        case Chain(first, steps):
            yield from _in_tree(first)
            for step in steps:
                if step.operator != "^":
                    yield from _in_tree(step.operand)


def _numbers(expression: str) -> list[Decimal]:
    with suppress(ExpressionError):
        return list(_in_tree(parse(expression)))
    return []


def _measured(line: Messung) -> set[Decimal]:
    values = [line.von, line.bis, line.anzahl, line.laenge, line.breite, line.hoehe, *_numbers(line.ansatz)]
    if line.von is not None and line.bis is not None:
        values.append(line.bis - line.von)
    return {abs(value) for value in values if value is not None}


def signed_numbers(sheets: Iterable[int]) -> dict[int, set[Decimal]]:
    """By sheet: the numbers of its valid lines, and of the lines that took the place of the others."""
    numbers: dict[int, set[Decimal]] = defaultdict(set)
    lines, sheets = Messung.objects.in_force(), list(sheets)
    for line in lines.filter(blatt__in=sheets):
        numbers[line.blatt_id] |= _measured(line)
    for line in lines.filter(ersetzt__blatt__in=sheets).select_related("ersetzt"):
        if line.ersetzt:
            numbers[line.ersetzt.blatt_id] |= _measured(line)
    return numbers


def foreign(line: Line, signed: set[Decimal]) -> str:
    used = dict.fromkeys([abs(line.factor), *_numbers(line.expression)])
    return "; ".join(german.number(value) for value in used if value not in signed and value not in (0, 1))

"""Writes an expression into the value columns: under its own formula number, else as formula 91."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from contracts.aufmass.reb import record
from contracts.aufmass.rechenkern import ExpressionError
from contracts.aufmass.rechenkern.evaluation import PRECISE, shape_of, value_of
from contracts.aufmass.rechenkern.shapes import definition
from contracts.aufmass.rechenkern.syntax import Call, Chain, Negation, Node, Number, Reference, parse
from foundation.german import typed

_BODY = record.width(record.BODY)
_LONGEST = _BODY * record.MAX_FREE_ROWS
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_RANKS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_VALUES_PER_ROW = {"21": 4, "22": 4, "23": 2, "25": 4}

Term = tuple[str, int]
"""Text, and the rank of its weakest operator."""


class _TooLong(Exception):
    pass


def implied(value: Decimal, size: int) -> str | None:
    """A field with three implied decimals, if it holds the value exactly."""
    thousandths = PRECISE.scaleb(value, 3)
    if value < 0 or thousandths != thousandths.to_integral_value() or thousandths >= 10**size:
        return None
    return f"{int(thousandths):04d}".rjust(size)


def _literal(value: Decimal) -> Term:
    return typed(value), _SUM if value < 0 else _ATOM


def _within(term: Term, rank: int) -> str:
    return term[0] if term[1] >= rank else f"({term[0]})"


@dataclass(frozen=True)
class Formulas:
    values: Mapping[str, Decimal]
    """What each address holds."""
    addresses: Mapping[str, str]
    """The address in the file. A reference to any other is written as its value."""

    def numbered(self, node: Node) -> tuple[str, list[str]] | None:
        """The formula number and the rows' value columns, if the expression is one shape that fits."""
        if not isinstance(node, Call) or not node.arguments:
            return None
        shape = shape_of(node)
        if shape.reb in ("", "20", "30"):
            return None
        step = _VALUES_PER_ROW.get(shape.reb, len(record.VALUES))
        skipped = 1 if shape.reb in ("21", "22") else 0
        bodies = []
        for start in range(0, len(node.arguments), step):
            cells = [" " * record.width(record.VALUES[0])] * skipped
            for argument, columns in zip(
                node.arguments[start : start + step], record.VALUES[skipped:], strict=False
            ):
                cell = self._cell(argument, record.width(columns))
                if cell is None:
                    return None
                cells.append(cell)
            bodies.append(" ".join(cells))
        bodies[-1] += "=" if shape.series else ""
        return shape.reb, bodies

    def _cell(self, node: Node, size: int) -> str | None:
        if isinstance(node, Reference) and node.address in self.addresses:
            return self.addresses[node.address].rjust(size)
        return implied(node.value, size) if isinstance(node, Number) else None

    def free(self, node: Node) -> list[str] | None:
        """The rows of formula 91, with every shape written out; None if they do not hold it."""
        try:
            text = self._term(node, {}, {})[0]
            parse(text)
        except (_TooLong, ExpressionError):
            return None
        bodies = [""]
        for token in re.findall(r"\*\*|[0-9A-Z,]+|.", f"{text}="):
            if len(bodies[-1] + token) > _BODY:
                bodies.append("")
            bodies[-1] += token
        return bodies if len(bodies) <= record.MAX_FREE_ROWS else None

    def _term(self, node: Node, terms: Mapping[str, Term], names: Mapping[str, Decimal]) -> Term:
        match node:
            case Number(value):
                return _literal(value)
            case Reference(address):
                in_file = self.addresses.get(address)
                return (in_file, _ATOM) if in_file else _literal(self.values[address])
            case Negation(operand):
                return f"-{_within(self._term(operand, terms, names), _ATOM)}", _SUM
            case Chain(first, steps):
                rank = _RANKS[steps[0].operator]
                text = _within(self._term(first, terms, names), _ATOM if rank == _POWER else rank)
                for operator, operand, _ in steps:
                    text += operator.replace("^", "**") + _within(self._term(operand, terms, names), rank + 1)
                    if len(text) > _LONGEST:
                        raise _TooLong
                return text, rank
            case Call():
                return terms.get(node.name) or self._call(node, terms, names)

    def _call(self, call: Call, terms: Mapping[str, Term], names: Mapping[str, Decimal]) -> Term:
        """Formula 91 has no functions: Pi and a sine go in as numbers."""
        if not call.arguments or shape_of(call).name == "SinGon":
            return _literal(value_of(call, self.values, names))
        shape = shape_of(call)
        arguments = [self._term(argument, terms, names) for argument in call.arguments]
        if shape.name == "Betrag":
            return f"({_within(arguments[0], _ATOM)}**2)**0,5", _POWER
        values = [value_of(argument, self.values, names) for argument in call.arguments]
        parameters, formula = definition(shape, len(arguments))
        return self._term(
            formula, dict(zip(parameters, arguments, strict=True)), dict(zip(parameters, values, strict=True))
        )

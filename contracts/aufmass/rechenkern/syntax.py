"""Turns a Rechenansatz such as `2*(3,5+1,25)*0,3` into a tree. Nothing typed is ever executed."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from foundation.errors import Refusal
from foundation.german import parse_number

MAX_LENGTH = 10_000
MAX_DEPTH = 30

# `1000x2` is a product; `1000X2` and `0005x0` are addresses.
_TOKEN = re.compile(
    r"(?P<address>(?:[0-9]{4}[A-Za-wyz]|0[0-9]{3}x)[0-9](?![0-9.,])|\[[^\[\]]{1,40}\])"
    r"|(?P<number>[0-9.,]+)"
    r"|(?P<sign>\*\*|[-+*/^();:=×·÷−–²³]|[xX])"
    r"|(?P<name>(?i:pi(?=x))|[A-Za-zÄÖÜäöüßπ]+)"
    r"|(?P<other>\S)"
)
_SAME = {"**": "^", "−": "-", "–": "-"} | dict.fromkeys("xX×·", "*") | dict.fromkeys(":÷", "/")
_RAISED = {"²": Decimal(2), "³": Decimal(3)}


class ExpressionError(Refusal):
    """`position` counts the characters of the expression from 1."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(f"Stelle {position}: {cause}")
        self.position = position
        self.cause = cause


@dataclass(frozen=True, slots=True)
class Number:
    value: Decimal


@dataclass(frozen=True, slots=True)
class Reference:
    address: str
    position: int


@dataclass(frozen=True, slots=True)
class Call:
    """A function, or without arguments a name such as Pi."""

    name: str
    arguments: tuple["Node", ...]
    position: int


@dataclass(frozen=True, slots=True)
class Negation:
    operand: "Node"


class Step(NamedTuple):
    operator: str
    operand: "Node"
    position: int


@dataclass(frozen=True, slots=True)
class Chain:
    """Operators of one rank, applied from left to right. A long sum stays a flat tree."""

    first: "Node"
    steps: tuple[Step, ...]


Node = Number | Reference | Call | Negation | Chain


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


class _Parser:
    def __init__(self, text: str) -> None:
        tokens = [_Token(m.lastgroup or "", m[0], m.start() + 1) for m in _TOKEN.finditer(text)]
        self.rest = [_Token("end", "", len(text) + 1), *reversed(tokens)]
        self.depth = 0

    def take(self, *signs: str) -> _Token | None:
        token = self.rest[-1]
        sign = _SAME.get(token.text, token.text)
        if token.kind != "sign" or sign not in signs:
            return None
        return self.rest.pop()._replace(text=sign)

    def unexpected(self, wanted: str) -> ExpressionError:
        token = self.rest[-1]
        if token.kind == "end":
            return ExpressionError(token.position, f"Am Ende fehlt {wanted}.")
        if token.kind == "other":
            shown = token.text if token.text.isprintable() else f"U+{ord(token.text):04X}"
            return ExpressionError(token.position, f"Das Zeichen „{shown}“ ist hier nicht erlaubt.")
        return ExpressionError(token.position, f"Vor „{token.text[:40]}“ fehlt {wanted}.")

    def whole(self) -> Node:
        self.take("=")
        node = self.sum()
        if bracket := self.take(")"):
            raise ExpressionError(bracket.position, "Zu dieser Klammer fehlt die öffnende.")
        if (equals := self.take("=")) and self.rest[-1].kind != "end":
            raise ExpressionError(equals.position, "Nach „=“ darf nichts mehr stehen.")
        if self.rest[-1].kind != "end":
            raise self.unexpected("ein Rechenzeichen")
        return node

    def chain(self, operand: Callable[[], Node], *signs: str) -> Node:
        first, steps = operand(), []
        while token := self.take(*signs):
            steps.append(Step(token.text, operand(), token.position))
        return Chain(first, tuple(steps)) if steps else first

    def sum(self) -> Node:
        return self.chain(self.product, "+", "-")

    def product(self) -> Node:
        return self.chain(lambda: self.signed(self.power), "*", "/")

    def signed(self, operand: Callable[[], Node]) -> Node:
        sign = self.take("+", "-")
        return Negation(operand()) if sign and sign.text == "-" else operand()

    def power(self) -> Node:
        base = self.atom()
        token = self.take("^", *_RAISED)
        if token is None:
            return base
        exponent = self.signed(self.atom) if token.text == "^" else Number(_RAISED[token.text])
        if again := self.take("^", *_RAISED):
            raise ExpressionError(again.position, "Bitte die Potenz einer Potenz in Klammern setzen.")
        return Chain(base, (Step("^", exponent, token.position),))

    def atom(self) -> Node:
        if bracket := self.take("("):
            return self.bracketed(bracket, several=False)[0]
        if self.rest[-1].kind not in ("number", "address", "name"):
            raise self.unexpected("eine Zahl")
        kind, text, position = self.rest.pop()
        if kind == "address":
            return Reference(text[1:-1].strip() if text[0] == "[" else text.upper(), position)
        if kind == "name":
            bracket = self.take("(")
            return Call(text, self.bracketed(bracket, several=True) if bracket else (), position)
        try:
            return Number(parse_number(text))
        except ValueError as error:
            raise ExpressionError(position, str(error)) from None

    def bracketed(self, bracket: _Token, *, several: bool) -> tuple[Node, ...]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise ExpressionError(bracket.position, f"Mehr als {MAX_DEPTH} Klammern stehen ineinander.")
        nodes = [self.sum()]
        while several and self.take(";"):
            nodes.append(self.sum())
        if not self.take(")"):
            if self.rest[-1].kind == "end":
                raise ExpressionError(bracket.position, "Diese Klammer wird nicht geschlossen.")
            raise self.unexpected("ein Rechenzeichen oder „)“")
        self.depth -= 1
        return tuple(nodes)


def parse(text: str, *, longest: int = MAX_LENGTH) -> Node:
    if len(text) > longest:
        raise ExpressionError(longest + 1, f"Der Rechenansatz ist länger als {longest} Zeichen.")
    if not text.strip():
        raise ExpressionError(1, "Der Rechenansatz fehlt.")
    return _Parser(text).whole()


def references(node: Node) -> Iterator[Reference]:
    match node:
        case Reference():
            yield node
        case Negation(operand):
            yield from references(operand)
        case Call(_, arguments):
            for argument in arguments:
                yield from references(argument)
        case Chain(first, steps):
            yield from references(first)
            for step in steps:
                yield from references(step.operand)

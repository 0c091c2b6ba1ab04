"""Works out a parsed Rechenansatz in Decimal, to 50 digits."""

from collections.abc import Mapping, Sequence
from decimal import Context, Decimal, DecimalException, localcontext
from difflib import get_close_matches

from contracts.aufmass.rechenkern.shapes import BY_NAME, Shape, definition
from contracts.aufmass.rechenkern.syntax import (
    Call,
    Chain,
    ExpressionError,
    Negation,
    Node,
    Number,
    Reference,
    parse,
)
from foundation.money import round_half_up

PRECISE = Context(prec=50, Emin=-200, Emax=2000)
PI = Decimal("3.14159265358979323846")
MAX_EXPONENT = 12
MAX_RESULT = Decimal(10) ** 12
_MAX_STEP = Decimal(10) ** 40
_HALF = Decimal("0.5")

Values = Mapping[str, Decimal]


def settled(value: Decimal) -> Decimal:
    """Twelve places, which takes away what endless fractions leave: `1/3*3` is 1."""
    return round_half_up(value, 12)


def evaluate(expression: str, known: Values | None = None) -> Decimal:
    """The value of one expression. `known` holds the addresses that it may name."""
    return settled(within_range(value_of(parse(expression), known or {})))


def within_range(value: Decimal) -> Decimal:
    if value.copy_abs() >= MAX_RESULT:
        raise ExpressionError(1, "Das Ergebnis ist zu groß: Es hat mehr als 12 Stellen vor dem Komma.")
    return value


def value_of(node: Node, known: Values, names: Values | None = None) -> Decimal:
    """`names` holds the arguments while a shape's formula is worked out."""
    match node:
        case Number(value):
            return value
        case Negation(operand):
            return PRECISE.minus(value_of(operand, known, names))
        case Reference(address, position):
            if address not in known:
                raise ExpressionError(position, f"Eine Rechenzeile mit der Adresse {address} gibt es nicht.")
            return known[address]
        case Chain(first, steps):
            value = value_of(first, known, names)
            for operator, operand, position in steps:
                value = _operate(operator, value, value_of(operand, known, names), position)
            return value
        case Call(name, arguments, position):
            if names and name in names:
                return names[name]
            if not arguments and name.lower() in ("pi", "π"):
                return PI
            shape = shape_of(node)
            values = [value_of(argument, known, names) for argument in arguments]
            try:
                return _apply(shape, values)
            except ExpressionError as error:
                cause = error.cause if names else f"{shape.name}: {error.cause}"
                raise ExpressionError(position, cause) from None


def shape_of(call: Call) -> Shape:
    shape = BY_NAME.get(call.name.lower())
    if shape is None:
        close = get_close_matches(call.name[:40].lower(), BY_NAME, n=1)
        hint = f" Ist {BY_NAME[close[0]].signature} gemeint?" if close else ""
        raise ExpressionError(call.position, f"„{call.name[:40]}“ ist keine bekannte Formel.{hint}")
    if not shape.takes(len(call.arguments)):
        raise ExpressionError(
            call.position,
            f"Die Anzahl der Werte ({len(call.arguments)}) passt nicht zu {shape.signature}. "
            "Zwischen den Werten steht ein Semikolon.",
        )
    return shape


def _apply(shape: Shape, values: Sequence[Decimal]) -> Decimal:
    if shape.name == "Betrag":
        return values[0].copy_abs()
    if shape.name == "SinGon":
        return _sine(values[0])
    if shape.name == "DreieckSeiten" and 2 * max(values[:3]) > sum(values[:3]):
        raise ExpressionError(1, "Diese drei Seiten bilden kein Dreieck.")
    if shape.parameters[0] == "Station":
        stations = list(values[:: len(shape.parameters)])
        if sorted(stations) not in (stations, stations[::-1]):
            raise ExpressionError(1, "Die Stationen stehen nicht der Reihe nach.")
    names, formula = definition(shape, len(values))
    return value_of(formula, {}, dict(zip(names, values, strict=True)))


def _operate(operator: str, left: Decimal, right: Decimal, position: int) -> Decimal:
    if operator == "/" and not right:
        raise ExpressionError(position, "Durch null lässt sich nicht teilen.")
    try:
        value = _power(left, right, position) if operator == "^" else _BASIC[operator](left, right)
    except DecimalException:
        raise ExpressionError(position, "Das lässt sich nicht berechnen.") from None
    if value.copy_abs() >= _MAX_STEP:
        raise ExpressionError(position, "Das Zwischenergebnis ist zu groß.")
    return value


_BASIC = {"+": PRECISE.add, "-": PRECISE.subtract, "*": PRECISE.multiply, "/": PRECISE.divide}


def _power(base: Decimal, exponent: Decimal, position: int) -> Decimal:
    if exponent.copy_abs() > MAX_EXPONENT:
        raise ExpressionError(position, f"Der Exponent darf höchstens {MAX_EXPONENT} sein.")
    if base < 0 and exponent != exponent.to_integral_value():
        raise ExpressionError(position, "Aus einer negativen Zahl lässt sich keine Wurzel ziehen.")
    return PRECISE.sqrt(base) if exponent == _HALF else PRECISE.power(base, exponent)


def _sine(gon: Decimal) -> Decimal:
    """Taylor's series, to 18 places: that keeps the right angles exact."""
    with localcontext(PRECISE):
        angle = gon.remainder_near(400) * PI / 200
        term = value = angle
        for order in range(3, 45, 2):
            term *= -angle * angle / (order * (order - 1))
            value += term
    return round_half_up(value, 18)

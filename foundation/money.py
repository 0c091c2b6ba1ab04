"""Commercial rounding: half away from zero, and only here."""

from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache

ZERO = Decimal("0.00")
HUNDRED = Decimal(100)

_WIDE = Context(prec=80, rounding=ROUND_HALF_UP)


@cache
def _step(places: int) -> Decimal:
    return Decimal(1).scaleb(-places)


def round_half_up(value: Decimal, places: int) -> Decimal:
    """Round half away from zero. The result is never a negative zero."""
    rounded = _WIDE.quantize(value, _step(places))
    return rounded if rounded else rounded.copy_abs()


def cents(value: Decimal) -> Decimal:
    return round_half_up(value, 2)


def round_quantity(value: Decimal) -> Decimal:
    """LV quantities have three places."""
    return round_half_up(value, 3)


def percent_of(base: Decimal, percent: Decimal) -> Decimal:
    """That share of an amount, to cents."""
    return cents(base * percent / HUNDRED)


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)

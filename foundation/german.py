"""Numbers and dates as German clerks read and type them."""

import re
from datetime import date
from decimal import Decimal

from foundation.money import cents

MINUS = "−"
NBSP = "\u00a0"

_SWAP = str.maketrans(",.", ".,")
_COMMA = re.compile(r"([0-9]*|[1-9][0-9]{0,2}(\.[0-9]{3})+|[1-9][0-9]{0,2}( [0-9]{3})+),[0-9]+")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}((\.[0-9]{3}){2,}|( [0-9]{3})+)")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{3}")
_POINT = re.compile(r"[0-9]+(\.[0-9]+)?")
_LONGEST = 32


def number(value: Decimal | int, places: int = 0) -> str:
    """`1.234,5`, with at least `places` decimals. It never rounds: every digit that counts is shown."""
    whole, _, fraction = f"{Decimal(value).copy_abs():,f}".partition(".")
    fraction = fraction.rstrip("0").ljust(places, "0")
    digits = f"{whole}.{fraction}" if fraction else whole
    return (MINUS if value < 0 else "") + digits.translate(_SWAP)


def euro(value: Decimal) -> str:
    return f"{number(cents(value), 2)}{NBSP}€"


def typed(value: Decimal, places: int = 0) -> str:
    """A number as it stands in an input field, so that `parse_number` reads it back."""
    return number(value, places).replace(".", "").replace(MINUS, "-")


def day(value: date) -> str:
    return f"{value:%d.%m.%Y}"


def parse_number(text: str) -> Decimal:
    """Read `1.234,5`, `1234,5` or `1234.5`. `1.250` could be either, and raises a ValueError in German."""
    shown = " ".join(text.split())
    negative = shown.startswith(("-", MINUS))
    digits = shown[1:].lstrip() if negative or shown.startswith("+") else shown
    if len(digits) > _LONGEST:
        raise ValueError(f"„{shown[:_LONGEST]}…“ hat zu viele Stellen.")
    if _AMBIGUOUS.fullmatch(digits):
        whole, decimal = shown.replace(".", ""), shown.replace(".", ",")
        raise ValueError(f"„{shown}“ ist nicht eindeutig. Bitte {whole} oder {decimal} schreiben.")
    if _COMMA.fullmatch(digits) or _GROUPED.fullmatch(digits):
        digits = digits.replace(".", "").replace(" ", "").replace(",", ".")
    elif not _POINT.fullmatch(digits):
        raise ValueError(f"„{shown}“ ist keine Zahl. Bitte in der Form 1.234,5 angeben.")
    value = Decimal(digits)
    return value.copy_negate() if negative and value else value


def counted(count: int, one: str, many: str) -> str:
    """`1 Position`, `1.200 Positionen`."""
    return f"{number(count)} {one if count == 1 else many}"

"""Numbers written as text, and which sign is the decimal one."""

import re
from collections.abc import Iterable
from decimal import Decimal

from foundation.tabular.cells import Cell

_CURRENCY = re.compile(r"^(€|EUR) ?| ?(€|EUR|Euro)$", re.IGNORECASE)
_NO_CENTS = re.compile(r",[-–]{1,2}$")
_FORMS = {
    sign: re.compile(
        rf"[-+]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}([{group} '’])[0-9]{{3}}(?:\1[0-9]{{3}})*)(?:[{sign}][0-9]+)?"
        rf"|[{sign}][0-9]+)"
    )
    for sign, group in (",.", ".,")
}
_NOT_DIGITS = {sign: str.maketrans(sign, ".", group + " '’") for sign, group in (",.", ".,")}
_LONGEST = 40


def readings(text: str, *, money: bool = False) -> dict[str, Decimal]:
    """The value under each decimal sign that fits: none for `12x`, two different ones for `1.250`."""
    if len(text) > _LONGEST:
        return {}
    text = " ".join(text.split()).replace("−", "-")
    if money:
        text = _NO_CENTS.sub(",00", _CURRENCY.sub("", text))
    return {s: Decimal(text.translate(_NOT_DIGITS[s])) for s, form in _FORMS.items() if form.fullmatch(text)}


def proven_signs(cells: Iterable[Cell]) -> set[str]:
    """The decimal signs that some value leaves no doubt about."""
    found = (readings(cell, money=True) for cell in cells if isinstance(cell, str))
    return {sign for values in found if len(values) == 1 for sign in values}


def sign_for(text: str, column: set[str], file: set[str], separator: str, stated: str | None) -> str | None:
    """The decimal sign of a value such as `1.250`, or None where it stays open.

    The column's own values decide first, then the user, then the other columns with the separator.
    """
    if len(column) == 1:
        (sign,) = column
        return sign if stated in (None, sign) else None
    if stated:
        return stated
    if separator == "," and "," in text:
        # A German program quotes its decimal commas just as an English one quotes its thousands.
        return next(iter(file)) if len(file) == 1 else None
    hints = file | ({"."} if separator == "," else set())
    if hints == {","} or (not hints and "," in text):
        return ","
    return "." if hints == {"."} and separator != ";" else None

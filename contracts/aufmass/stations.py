"""Stations along an axis, in metres: `1+250,5` is 1250,5."""

import re
from decimal import Decimal

from foundation import german

_KILOMETRES = re.compile(r"(-?)([0-9]{1,4}) ?\+ ?([0-9]{3})(?:[,.]([0-9]+))?")


def parse_station(text: str) -> Decimal:
    if found := _KILOMETRES.fullmatch(text.strip()):
        return Decimal(f"{found[1]}{found[2]}{found[3]}.{found[4] or 0}")
    if "+" in text:
        raise ValueError(
            f"„{text[:40]}“ ist keine Station. Bitte in der Form 1+250,5 oder in Metern angeben."
        )
    return german.parse_number(text)


def station(metres: Decimal) -> str:
    kilometres, rest = divmod(abs(metres), 1000)
    whole, comma, fraction = german.typed(rest).partition(",")
    return f"{'-' if metres < 0 else ''}{int(kilometres)}+{whole.zfill(3)}{comma}{fraction}"

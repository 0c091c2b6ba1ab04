"""What a price file holds, whatever its layout."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from foundation.months import Month

USD_KEY = "EXR.M.USD.EUR.SP00.A"
USD_BASIS = "USD je EUR"

_GP = re.compile(r"(?:GP ?(?:20)?(09|19) ?[-–: ] ?)?([0-9]{2}(?:[ .]?[0-9]){0,7})", re.IGNORECASE)


@dataclass(frozen=True)
class Observation:
    value: Decimal
    flag: str = ""
    """As in the file. Destatis: p provisional, r revised, e final. ECB: A normal, P provisional."""

    @property
    def provisional(self) -> bool:
        return self.flag.lower() == "p"


@dataclass(frozen=True)
class Series:
    code: str
    """As in the file; empty where the file gives none."""
    label: str
    basis: str
    """`2021=100` or a unit; empty where a simple table gives none."""
    values: Mapping[Month, Observation]
    """In order of time, without the months that have no value."""
    statistic: str = ""
    """Producer, import and export indices share their codes. This tells them apart."""
    notes: tuple[str, ...] = ()
    """What was left out, in German, for the preview."""


def normalise_code(code: str) -> str:
    """`GP19-1920 26 005` gives `GP19-192026005`, `24 10 62 100` gives `241062100`. Other codes stay."""
    code = " ".join(code.split())
    found = _GP.fullmatch(code)
    if not found:
        return code
    digits = re.sub(r"[ .]", "", found[2])
    return f"GP{found[1]}-{digits}" if found[1] else digits


def same_code(first: str, second: str) -> bool:
    """Whether the digits agree. Destatis itself prints GP 2019 series under the prefix `GP09-`."""
    one, other = (re.sub(r"^GP(09|19)-", "", normalise_code(code)) for code in (first, second))
    return bool(one) and one.casefold() == other.casefold()

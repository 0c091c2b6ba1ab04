"""A calendar month: `2026-01` in data, `01/2026` for people."""

import calendar
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

_ISO = re.compile(r"([0-9]{4})-([0-9]{2})")
_TYPED = re.compile(r"([0-9]{1,2}) ?[/.] ?([0-9]{4})")


@dataclass(frozen=True, order=True, slots=True)
class Month:
    year: int
    month: int

    @classmethod
    def of(cls, day: date) -> "Month":
        return cls(day.year, day.month)

    @classmethod
    def parse(cls, text: str) -> "Month":
        """Read `2026-01`, `01/2026` or `1.2026`; anything else raises a ValueError in German."""
        text = text.strip()
        year = month = 0
        if found := _ISO.fullmatch(text):
            year, month = int(found[1]), int(found[2])
        elif found := _TYPED.fullmatch(text):
            year, month = int(found[2]), int(found[1])
        if not (1 <= month <= 12 and 1900 <= year <= 2199):
            raise ValueError(f"„{text[:40]}“ ist kein Monat. Bitte in der Form 01/2026 angeben.")
        return cls(year, month)

    @property
    def iso(self) -> str:
        return f"{self.year:04}-{self.month:02}"

    @property
    def first_day(self) -> date:
        return date(self.year, self.month, 1)

    @property
    def last_day(self) -> date:
        return date(self.year, self.month, calendar.monthrange(self.year, self.month)[1])

    def plus(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.month - 1 + months, 12)
        return Month(year, index + 1)

    def since(self, earlier: "Month") -> int:
        return (self.year - earlier.year) * 12 + self.month - earlier.month

    def through(self, last: "Month") -> Iterator["Month"]:
        return (self.plus(step) for step in range(last.since(self) + 1))

    def __str__(self) -> str:
        return f"{self.month:02}/{self.year}"

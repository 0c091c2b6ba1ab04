"""Reads the terms of an e-invoice out of its XML, and names place and cause of what is wrong."""

import contextlib
import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache

from lxml import etree

from billing.rechnung.einvoice.paths import PATHS, SYNTAXES
from foundation.errors import ReadError

_DECIMAL = re.compile(r"[-+]?([0-9]{1,15}(\.[0-9]{0,20})?|\.[0-9]{1,20})")
_DATE = re.compile(r"([0-9]{4})-?([0-9]{2})-?([0-9]{2})(Z|[-+][0-9:]{5}|T[0-9:.+Z-]+)?")


@cache
def _paths(term: str, syntax: str) -> tuple[str, ...]:
    paths = PATHS[term][SYNTAXES.index(syntax)].split("|")
    return tuple("/".join(f"{{*}}{step}" for step in path.split("/")) for path in paths if path)


@dataclass(frozen=True, slots=True)
class Part:
    """An element of the invoice, asked for by the terms of `paths.PATHS`."""

    element: etree._Element
    syntax: str
    currency: str = ""
    """Where set, an amount in any other currency is refused."""

    @property
    def content(self) -> str:
        return "".join(map(str, self.element.itertext())).strip()

    def attribute(self, name: str) -> str:
        return self.element.get(name, "").strip()

    def refusal(self, cause: str) -> ReadError:
        return ReadError.at(f"Zeile {self.element.sourceline}, {etree.QName(self.element).localname}", cause)

    def all(self, term: str) -> list["Part"]:
        found = (e for path in _paths(term, self.syntax) for e in self.element.iterfind(path))
        return [Part(element, self.syntax, self.currency) for element in found]

    def texts(self, term: str) -> tuple[str, ...]:
        return tuple(" ".join(text.split()) for part in self.all(term) if (text := part.content))

    def text(self, term: str) -> str:
        return next(iter(self.texts(term)), "")

    def missing(self, term: str, label: str) -> ReadError:
        name = PATHS[term][SYNTAXES.index(self.syntax)].split("|")[0].split("/")[-1]
        return self.refusal(f"Es fehlt {label} ({name}).")

    def required_text(self, term: str, label: str) -> str:
        if text := self.text(term):
            return text
        raise self.missing(term, label)

    def number(self, term: str) -> Decimal | None:
        """A total may stand a second time in the currency of the tax accounts; that one is passed over."""
        parts = [part for part in self.all(term) if part.content]
        ours = [p for p in parts if not self.currency or p.attribute("currencyID") in ("", self.currency)]
        if parts and not ours:
            raise parts[0].refusal(f"Der Betrag lautet nicht auf die Rechnungswährung {self.currency}.")
        for part in ours:
            if not _DECIMAL.fullmatch(part.content):
                raise part.refusal(f"„{part.content[:40]}“ ist keine Zahl in der Form 1234.56.")
            if Decimal(part.content) != Decimal(ours[0].content):
                raise part.refusal("Die Angabe steht mehrfach mit verschiedenen Werten in der Rechnung.")
        return Decimal(ours[0].content) if ours else None

    def required_number(self, term: str, label: str) -> Decimal:
        value = self.number(term)
        if value is None:
            raise self.missing(term, label)
        return value

    def day(self, term: str) -> date | None:
        part = next((part for part in self.all(term) if part.content), None)
        if part is None:
            return None
        if match := _DATE.fullmatch(part.content):
            with contextlib.suppress(ValueError):
                return date(int(match[1]), int(match[2]), int(match[3]))
        raise part.refusal(f"„{part.content[:40]}“ ist kein Datum in der Form 2026-01-31 oder 20260131.")

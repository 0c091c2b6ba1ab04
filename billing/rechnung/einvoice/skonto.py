"""Skonto, which an XRechnung states as text: `#SKONTO#TAGE=14#PROZENT=2.00#`."""

import re
from decimal import Decimal

from billing.rechnung.einvoice.fields import Part
from billing.rechnung.einvoice.model import Skonto

TERM = re.compile(
    r"#SKONTO#TAGE=([0-9]{1,4})#PROZENT=([0-9]{1,2}(?:\.[0-9]{1,4})?)#"
    r"(?:BASISBETRAG=(-?[0-9]{1,15}(?:\.[0-9]{1,4})?)#|(?!BASISBETRAG))"
)


def read_skonto(invoice: Part) -> tuple[Skonto, ...]:
    """The terms in the text, then those that ZUGFeRD's profile EXTENDED gives as elements."""
    terms = [
        Skonto(int(days), Decimal(percent), Decimal(base) if base else None)
        for days, percent, base in TERM.findall(" ".join(invoice.texts("terms")))
    ]
    for part in invoice.all("skonto"):
        days, percent = part.number("skonto days"), part.number("percent")
        in_days = all(period.attribute("unitCode") in ("", "DAY") for period in part.all("skonto days"))
        if days is not None and percent is not None and in_days:
            terms.append(Skonto(int(days), percent, part.number("base")))
    return tuple(dict.fromkeys(terms))

"""An e-invoice as its sender states it. Nothing is corrected, and every sign is the file's."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from billing.rechnung.einvoice.codes import CREDIT_NOTES, REVERSE_CHARGE, TYPES
from foundation.money import total


@dataclass(frozen=True)
class Party:
    name: str
    vat_id: str = ""
    tax_number: str = ""
    address: str = ""


@dataclass(frozen=True)
class Adjustment:
    """An allowance (Nachlass, Umlage, retention) or a charge."""

    is_charge: bool
    amount: Decimal
    reason: str = ""
    percent: Decimal | None = None
    base: Decimal | None = None
    vat_category: str = ""
    vat_rate: Decimal | None = None


def balance(adjustments: Iterable[Adjustment]) -> Decimal:
    """Charges less allowances."""
    return total(item.amount if item.is_charge else -item.amount for item in adjustments)


@dataclass(frozen=True)
class VatGroup:
    category: str
    rate: Decimal | None
    base: Decimal | None
    amount: Decimal
    exemption: str = ""


@dataclass(frozen=True)
class Skonto:
    days: int
    percent: Decimal
    base: Decimal | None = None


@dataclass(frozen=True)
class Preceding:
    number: str
    date: datetime.date | None = None


@dataclass(frozen=True)
class InvoiceLine:
    id: str
    """As in the file: often the OZ (`3.3.70.`, `1 1 1`), and not always unique."""
    text: str
    quantity: Decimal | None
    unit_code: str
    unit: str
    """As an LV writes it (`m²`); the code itself where it is not known."""
    price: Decimal | None
    """For `base_quantity` units."""
    base_quantity: Decimal
    amount: Decimal
    description: str = ""
    references: tuple[str, ...] = ()
    """Order line and item numbers: where the id only counts the lines, the OZ may be among them."""
    vat_category: str = ""
    vat_rate: Decimal | None = None
    adjustments: tuple[Adjustment, ...] = ()
    children: tuple["InvoiceLine", ...] = ()

    @property
    def oz(self) -> str:
        """The id with a point between its parts: `3.3.70`, `1.1.1`."""
        return ".".join(self.id.replace(".", " ").split())

    @property
    def unit_price(self) -> Decimal | None:
        return None if self.price is None else self.price / self.base_quantity

    def walk(self) -> Iterator["InvoiceLine"]:
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True)
class EInvoice:
    syntax: str
    """`UBL` or `CII`."""
    number: str
    type_code: str
    date: datetime.date
    currency: str
    seller: Party
    buyer: Party
    line_total: Decimal | None
    allowance_total: Decimal | None
    charge_total: Decimal | None
    net: Decimal
    vat: Decimal
    gross: Decimal
    prepaid: Decimal | None
    rounding: Decimal | None
    third_party: Decimal
    """Claims of third parties that an XRechnung adds to the amount due."""
    due: Decimal
    period_start: datetime.date | None
    period_end: datetime.date | None
    delivery_date: datetime.date | None
    due_date: datetime.date | None
    buyer_reference: str
    """The Leitweg-ID."""
    order_reference: str
    contract_reference: str
    ibans: tuple[str, ...]
    payment_terms: str
    skonto: tuple[Skonto, ...]
    vat_groups: tuple[VatGroup, ...]
    adjustments: tuple[Adjustment, ...]
    preceding: tuple[Preceding, ...]
    notes: tuple[str, ...]
    attachments: tuple[str, ...]
    """The names of the embedded files."""
    top_lines: tuple[InvoiceLine, ...]
    xml_name: str = ""
    """The name of the XML within a PDF."""
    findings: tuple[str, ...] = ()
    """What does not add up or needs a look, in German."""

    @property
    def lines(self) -> tuple[InvoiceLine, ...]:
        """The leaves: the positions, without the sections above them."""
        return tuple(line for top in self.top_lines for line in top.walk() if not line.children)

    @property
    def type_name(self) -> str:
        return TYPES.get(self.type_code, f"Rechnungsart {self.type_code}")

    @property
    def is_credit_note(self) -> bool:
        """Its positive amounts are owed to the buyer."""
        return self.type_code in CREDIT_NOTES

    @property
    def reverse_charge(self) -> bool:
        """The buyer owes the VAT (§ 13b UStG)."""
        return any(group.category == REVERSE_CHARGE for group in self.vat_groups)

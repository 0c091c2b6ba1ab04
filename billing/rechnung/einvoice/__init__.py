"""E-invoices after EN 16931: XRechnung (UBL and CII) and ZUGFeRD/Factur-X."""

from billing.rechnung.einvoice.model import (
    Adjustment,
    EInvoice,
    InvoiceLine,
    Party,
    Preceding,
    Skonto,
    VatGroup,
)
from billing.rechnung.einvoice.reading import is_einvoice, read_einvoice

__all__ = [
    "Adjustment",
    "EInvoice",
    "InvoiceLine",
    "Party",
    "Preceding",
    "Skonto",
    "VatGroup",
    "is_einvoice",
    "read_einvoice",
]

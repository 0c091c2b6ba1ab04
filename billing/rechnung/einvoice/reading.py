"""Reads an XRechnung or a ZUGFeRD invoice, whichever syntax it has."""

import re
from dataclasses import replace
from decimal import Context, localcontext

from lxml import etree

from billing.rechnung.einvoice import pdf
from billing.rechnung.einvoice.fields import Part
from billing.rechnung.einvoice.findings import find
from billing.rechnung.einvoice.lines import read_adjustments, read_lines
from billing.rechnung.einvoice.model import EInvoice, Party, Preceding, VatGroup
from billing.rechnung.einvoice.skonto import read_skonto
from foundation.errors import Problem, ReadError
from foundation.files.xml import parse_xml
from foundation.money import total

_SYNTAX_OF_ROOT = {"Invoice": "UBL", "CreditNote": "UBL", "CrossIndustryInvoice": "CII"}
_NAMESPACES = re.compile(
    rb"ubl:schema:xsd:(Invoice|CreditNote)-2|standard:CrossIndustryInvoice:|ferd:CrossIndustryDocument"
)
_WIDE = Context(prec=80)


def _is_invoice_xml(data: bytes) -> bool:
    return _NAMESPACES.search(data[:65_536].replace(b"\0", b"")) is not None


def is_einvoice(data: bytes) -> bool:
    """Whether the file sets out to be an e-invoice. It may still be faulty."""
    if not pdf.is_pdf(data):
        return _is_invoice_xml(data)
    try:
        return any(map(_is_invoice_xml, pdf.embedded_xml(data)))
    except ReadError:
        return re.search(rb"(?i)factur|zugferd|xrechnung", data) is not None


def read_einvoice(data: bytes) -> EInvoice:
    if not pdf.is_pdf(data):
        return _read_xml(data)
    found = [(name, xml) for xml, name in pdf.embedded_xml(data).items() if _is_invoice_xml(xml)]
    if not found:
        raise ReadError.at(
            "", "Die PDF-Datei enthält keine E-Rechnung. Bitte die Rechnung von Hand erfassen."
        )
    if len(found) > 1:
        raise ReadError.at("", "Die PDF-Datei enthält mehrere verschiedene E-Rechnungen.")
    name, xml = found[0]
    try:
        return replace(_read_xml(xml), xml_name=name)
    except ReadError as error:
        raise ReadError(
            Problem(f"{name}, {p.place}" if p.place else name, p.cause) for p in error.problems
        ) from None


def _read_xml(data: bytes) -> EInvoice:
    root = parse_xml(data)
    name = etree.QName(root).localname
    if name == "CrossIndustryDocument":
        raise ReadError.at(
            "",
            "Die Rechnung hat das Format ZUGFeRD 1, das nicht der Norm EN 16931 entspricht. "
            "Bitte als XRechnung oder ZUGFeRD 2 anfordern oder von Hand erfassen.",
        )
    if name not in _SYNTAX_OF_ROOT:
        raise ReadError.at("", f"Die Datei ist keine E-Rechnung: Sie beginnt mit dem Element „{name[:40]}“.")
    part = Part(root, _SYNTAX_OF_ROOT[name])
    with localcontext(_WIDE):
        invoice = _invoice(replace(part, currency=part.required_text("currency", "die Währung")))
        return replace(invoice, findings=find(invoice))


def _invoice(part: Part) -> EInvoice:
    issued = part.day("date")
    if issued is None:
        raise part.missing("date", "das Rechnungsdatum")
    groups = tuple(map(_vat_group, part.all("vat group")))
    vat = part.number("vat")
    return EInvoice(
        syntax=part.syntax,
        number=part.required_text("number", "die Rechnungsnummer"),
        type_code=part.required_text("type", "die Rechnungsart"),
        date=issued,
        currency=part.currency,
        seller=_party(part, "seller"),
        buyer=_party(part, "buyer"),
        line_total=part.number("line total"),
        allowance_total=part.number("allowance total"),
        charge_total=part.number("charge total"),
        net=part.required_number("net", "der Nettobetrag"),
        vat=total(group.amount for group in groups) if vat is None else vat,
        gross=part.required_number("gross", "der Bruttobetrag"),
        prepaid=part.number("prepaid"),
        rounding=part.number("rounding"),
        third_party=total(
            p.required_number("third party amount", "der Betrag") for p in part.all("third party")
        ),
        due=part.required_number("due", "der Zahlbetrag"),
        period_start=part.day("start"),
        period_end=part.day("end"),
        delivery_date=part.day("delivery"),
        due_date=part.day("due date"),
        buyer_reference=part.text("buyer reference"),
        order_reference=part.text("order"),
        contract_reference=part.text("contract"),
        ibans=tuple(dict.fromkeys(iban.replace(" ", "") for iban in part.texts("iban"))),
        payment_terms=" ".join(part.texts("terms")),
        skonto=read_skonto(part),
        vat_groups=groups,
        adjustments=read_adjustments(part),
        preceding=tuple(
            Preceding(p.text("preceding number"), p.day("preceding date")) for p in part.all("preceding")
        ),
        notes=part.texts("note"),
        attachments=tuple(attachment.attribute("filename") for attachment in part.all("attachment")),
        top_lines=read_lines(part),
    )


def _vat_group(part: Part) -> VatGroup:
    return VatGroup(
        category=part.text("category"),
        rate=part.number("rate"),
        base=part.number("vat base"),
        amount=part.required_number("vat amount", "der Steuerbetrag"),
        exemption=part.text("vat exemption"),
    )


def _party(invoice: Part, role: str) -> Party:
    party = next(iter(invoice.all(role)), None)
    if party is None:
        return Party("")
    vat_id = tax_number = ""
    for registration in party.all("party tax"):
        for identifier in registration.all("party tax id"):
            if (registration.text("party tax scheme") or identifier.attribute("schemeID")) in ("VAT", "VA"):
                vat_id = identifier.content
            else:
                tax_number = identifier.content
    town = f"{party.text('party postcode')} {party.text('party city')}".strip()
    address = ", ".join(filter(None, (party.text("party street"), town)))
    return Party(party.text("party name"), vat_id, tax_number, address)

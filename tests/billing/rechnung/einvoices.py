"""A small XRechnung with the lines that a test wants."""

from decimal import Decimal as D

_UBL = "urn:oasis:names:specification:ubl:schema:xsd"


def _euro(name, value):
    return f'<b:{name} currencyID="EUR">{value}</b:{name}>'


def _party(role, name):
    entity = f"<a:PartyLegalEntity><b:RegistrationName>{name}</b:RegistrationName></a:PartyLegalEntity>"
    return f"<a:Accounting{role}Party><a:Party>{entity}</a:Party></a:Accounting{role}Party>"


def ubl(lines):
    """Each line is (id, text, quantity, unit code, price, amount)."""
    net = sum(D(line[-1]) for line in lines)
    vat = round(net * D("0.19"), 2)
    totals = {"LineExtension": net, "TaxExclusive": net, "TaxInclusive": net + vat, "Payable": net + vat}
    rows = "".join(
        f'<a:InvoiceLine><b:ID>{key}</b:ID><b:InvoicedQuantity unitCode="{unit}">{quantity}</b:InvoicedQuantity>'
        f"{_euro('LineExtensionAmount', amount)}<a:Item><b:Name>{text}</b:Name></a:Item>"
        f"<a:Price>{_euro('PriceAmount', price)}</a:Price></a:InvoiceLine>"
        for key, text, quantity, unit, price, amount in lines
    )
    return (
        f'<Invoice xmlns="{_UBL}:Invoice-2" xmlns:a="{_UBL}:CommonAggregateComponents-2" '
        f'xmlns:b="{_UBL}:CommonBasicComponents-2"><b:ID>E-1</b:ID><b:IssueDate>2014-01-10</b:IssueDate>'
        "<b:InvoiceTypeCode>875</b:InvoiceTypeCode><b:DocumentCurrencyCode>EUR</b:DocumentCurrencyCode>"
        f"{_party('Supplier', 'Musterbau GmbH')}{_party('Customer', 'Bauamt')}"
        f"<a:TaxTotal>{_euro('TaxAmount', vat)}</a:TaxTotal><a:LegalMonetaryTotal>"
        f"{''.join(_euro(f'{name}Amount', value) for name, value in totals.items())}"
        f"</a:LegalMonetaryTotal>{rows}</Invoice>"
    ).encode()

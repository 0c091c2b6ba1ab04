"""One small Abschlagsrechnung in both syntaxes."""

from io import BytesIO

from pypdf import PdfWriter

TERMS = "#SKONTO#TAGE=14#PROZENT=2.00#\n#SKONTO#TAGE=21#PROZENT=1.50#BASISBETRAG=500.00#\n"

UBL = f"""<?xml version="1.0" encoding="UTF-8"?>
<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2">
<ID>AR-2</ID><IssueDate>2026-03-05</IssueDate><InvoiceTypeCode>875</InvoiceTypeCode>
<DocumentCurrencyCode>EUR</DocumentCurrencyCode>
<InvoicePeriod><StartDate>2026-02-01</StartDate><EndDate>2026-02-28</EndDate></InvoicePeriod>
<BillingReference><InvoiceDocumentReference><ID>AR-1</ID></InvoiceDocumentReference></BillingReference>
<AccountingSupplierParty><Party>
<PartyTaxScheme><CompanyID>DE000000000</CompanyID><TaxScheme><ID>VAT</ID></TaxScheme></PartyTaxScheme>
<PartyLegalEntity><RegistrationName>Straßenbau Demo</RegistrationName></PartyLegalEntity>
</Party></AccountingSupplierParty>
<PaymentTerms><Note>{TERMS}</Note></PaymentTerms>
<AllowanceCharge><ChargeIndicator>false</ChargeIndicator>
<AllowanceChargeReason>Nachlass</AllowanceChargeReason>
<MultiplierFactorNumeric>2</MultiplierFactorNumeric><Amount>20.00</Amount><BaseAmount>1000</BaseAmount>
</AllowanceCharge>
<TaxTotal><TaxAmount currencyID="CHF">170.00</TaxAmount></TaxTotal>
<TaxTotal><TaxAmount currencyID="EUR">186.20</TaxAmount>
<TaxSubtotal><TaxableAmount>980.00</TaxableAmount><TaxAmount>186.20</TaxAmount>
<TaxCategory><ID>S</ID><Percent>19</Percent></TaxCategory></TaxSubtotal></TaxTotal>
<LegalMonetaryTotal><LineExtensionAmount>1000.00</LineExtensionAmount>
<TaxExclusiveAmount>980.00</TaxExclusiveAmount><TaxInclusiveAmount>1166.20</TaxInclusiveAmount>
<AllowanceTotalAmount>20.00</AllowanceTotalAmount><PrepaidAmount>500.00</PrepaidAmount>
<PayableAmount currencyID="EUR">666.20</PayableAmount></LegalMonetaryTotal>
<InvoiceLine><ID>1.</ID><LineExtensionAmount>1000.00</LineExtensionAmount>
<SubInvoiceLine><ID>1.10.</ID><InvoicedQuantity unitCode="MTQ">12.5</InvoicedQuantity>
<LineExtensionAmount>600.00</LineExtensionAmount><Item><Name>Boden lösen</Name></Item>
<Price><PriceAmount>48</PriceAmount></Price></SubInvoiceLine>
<SubInvoiceLine><ID>1 20</ID><InvoicedQuantity unitCode="KGM">500</InvoicedQuantity>
<LineExtensionAmount>400.00</LineExtensionAmount><Item><Name>Betonstahl</Name></Item>
<Price><PriceAmount>80</PriceAmount><BaseQuantity>100</BaseQuantity></Price></SubInvoiceLine>
</InvoiceLine></Invoice>"""


def cii_line(number, parent, role, amount, quantity="", unit="", price="", per="1"):
    return f"""<IncludedSupplyChainTradeLineItem><AssociatedDocumentLineDocument><LineID>{number}</LineID>
<ParentLineID>{parent}</ParentLineID><LineStatusReasonCode>{role}</LineStatusReasonCode>
</AssociatedDocumentLineDocument><SpecifiedLineTradeAgreement><NetPriceProductTradePrice>
<ChargeAmount>{price}</ChargeAmount><BasisQuantity>{per}</BasisQuantity>
</NetPriceProductTradePrice></SpecifiedLineTradeAgreement><SpecifiedLineTradeDelivery>
<BilledQuantity unitCode="{unit}">{quantity}</BilledQuantity></SpecifiedLineTradeDelivery>
<SpecifiedLineTradeSettlement><SpecifiedTradeSettlementLineMonetarySummation>
<LineTotalAmount>{amount}</LineTotalAmount></SpecifiedTradeSettlementLineMonetarySummation>
</SpecifiedLineTradeSettlement></IncludedSupplyChainTradeLineItem>"""


CII = f"""<CrossIndustryInvoice xmlns="urn:un:unece:uncefact:data:standard:CrossIndustryInvoice:100">
<ExchangedDocument><ID>AR-2</ID><TypeCode>875</TypeCode>
<IssueDateTime><DateTimeString format="102">20260305</DateTimeString></IssueDateTime></ExchangedDocument>
<SupplyChainTradeTransaction>
{cii_line("1.10.", "1.", "DETAIL", "600.00", "12.5", "MTQ", "48")}
{cii_line("1 20", "1.", "DETAIL", "400.00", "500", "KGM", "80", "100")}
{cii_line("1.21", "1 20", "INFORMATION", "77.00")}
{cii_line("1.", "", "GROUP", "1000.00")}
<ApplicableHeaderTradeAgreement><SellerTradeParty><Name>Straßenbau Demo</Name>
<SpecifiedTaxRegistration><ID schemeID="VA">DE000000000</ID></SpecifiedTaxRegistration>
</SellerTradeParty></ApplicableHeaderTradeAgreement>
<ApplicableHeaderTradeSettlement><InvoiceCurrencyCode>EUR</InvoiceCurrencyCode>
<ApplicableTradeTax><CalculatedAmount>186.20</CalculatedAmount><BasisAmount>980.00</BasisAmount>
<CategoryCode>S</CategoryCode><RateApplicablePercent>19</RateApplicablePercent></ApplicableTradeTax>
<BillingSpecifiedPeriod><StartDateTime><DateTimeString>20260201</DateTimeString></StartDateTime>
<EndDateTime><DateTimeString>20260228</DateTimeString></EndDateTime></BillingSpecifiedPeriod>
<SpecifiedTradeAllowanceCharge><ChargeIndicator><Indicator>false</Indicator></ChargeIndicator>
<CalculationPercent>2</CalculationPercent><BasisAmount>1000</BasisAmount><ActualAmount>20.00</ActualAmount>
<Reason>Nachlass</Reason></SpecifiedTradeAllowanceCharge>
<SpecifiedTradePaymentTerms><Description>{TERMS}</Description></SpecifiedTradePaymentTerms>
<SpecifiedTradeSettlementHeaderMonetarySummation><LineTotalAmount>1000.00</LineTotalAmount>
<TaxBasisTotalAmount>980.00</TaxBasisTotalAmount><TaxTotalAmount currencyID="EUR">186.20</TaxTotalAmount>
<GrandTotalAmount>1166.20</GrandTotalAmount><TotalPrepaidAmount>500.00</TotalPrepaidAmount>
<DuePayableAmount>666.20</DuePayableAmount></SpecifiedTradeSettlementHeaderMonetarySummation>
<InvoiceReferencedDocument><IssuerAssignedID>AR-1</IssuerAssignedID></InvoiceReferencedDocument>
</ApplicableHeaderTradeSettlement></SupplyChainTradeTransaction></CrossIndustryInvoice>"""


def pdf(files, password=None):
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    for name, text in files.items():
        writer.add_attachment(name, text.encode())
    if password:
        writer.encrypt(password, algorithm="AES-128")
    out = BytesIO()
    writer.write(out)
    return out.getvalue()

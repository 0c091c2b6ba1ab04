"""Where UBL and CII keep each term of EN 16931. Names go without namespace; `|` parts alternatives."""

_AGREEMENT = "SupplyChainTradeTransaction/ApplicableHeaderTradeAgreement"
_DELIVERY = "SupplyChainTradeTransaction/ApplicableHeaderTradeDelivery"
_SETTLEMENT = "SupplyChainTradeTransaction/ApplicableHeaderTradeSettlement"
_SUMS = f"{_SETTLEMENT}/SpecifiedTradeSettlementHeaderMonetarySummation"
_TERMS = f"{_SETTLEMENT}/SpecifiedTradePaymentTerms"
_LINE = "SpecifiedLineTradeSettlement"
_PRICE = "SpecifiedLineTradeAgreement/NetPriceProductTradePrice"

# term: (UBL, CII)
PATHS = {
    "number": ("ID", "ExchangedDocument/ID"),
    "type": ("InvoiceTypeCode|CreditNoteTypeCode", "ExchangedDocument/TypeCode"),
    "date": ("IssueDate", "ExchangedDocument/IssueDateTime/DateTimeString"),
    "note": ("Note", "ExchangedDocument/IncludedNote/Content"),
    "currency": ("DocumentCurrencyCode", f"{_SETTLEMENT}/InvoiceCurrencyCode"),
    "start": ("InvoicePeriod/StartDate", f"{_SETTLEMENT}/BillingSpecifiedPeriod/StartDateTime/*"),
    "end": ("InvoicePeriod/EndDate", f"{_SETTLEMENT}/BillingSpecifiedPeriod/EndDateTime/*"),
    "delivery": (
        "Delivery/ActualDeliveryDate",
        f"{_DELIVERY}/ActualDeliverySupplyChainEvent/OccurrenceDateTime/*",
    ),
    "due date": ("DueDate|PaymentMeans/PaymentDueDate", f"{_TERMS}/DueDateDateTime/*"),
    "buyer reference": ("BuyerReference", f"{_AGREEMENT}/BuyerReference"),
    "order": ("OrderReference/ID", f"{_AGREEMENT}/BuyerOrderReferencedDocument/IssuerAssignedID"),
    "contract": ("ContractDocumentReference/ID", f"{_AGREEMENT}/ContractReferencedDocument/IssuerAssignedID"),
    "iban": (
        "PaymentMeans/PayeeFinancialAccount/ID",
        f"{_SETTLEMENT}/SpecifiedTradeSettlementPaymentMeans/PayeePartyCreditorFinancialAccount/IBANID",
    ),
    "attachment": (
        "AdditionalDocumentReference/Attachment/EmbeddedDocumentBinaryObject",
        f"{_AGREEMENT}/AdditionalReferencedDocument/AttachmentBinaryObject",
    ),
    "terms": ("PaymentTerms/Note", f"{_TERMS}/Description"),
    "skonto": ("", f"{_TERMS}/ApplicableTradePaymentDiscountTerms"),
    "skonto days": ("", "BasisPeriodMeasure"),
    "seller": ("AccountingSupplierParty/Party", f"{_AGREEMENT}/SellerTradeParty"),
    "buyer": ("AccountingCustomerParty/Party", f"{_AGREEMENT}/BuyerTradeParty"),
    "party name": ("PartyLegalEntity/RegistrationName|PartyName/Name", "Name"),
    "party street": ("PostalAddress/StreetName", "PostalTradeAddress/LineOne"),
    "party postcode": ("PostalAddress/PostalZone", "PostalTradeAddress/PostcodeCode"),
    "party city": ("PostalAddress/CityName", "PostalTradeAddress/CityName"),
    "party tax": ("PartyTaxScheme", "SpecifiedTaxRegistration"),
    "party tax id": ("CompanyID", "ID"),
    "party tax scheme": ("TaxScheme/ID", ""),
    "preceding": ("BillingReference/InvoiceDocumentReference", f"{_SETTLEMENT}/InvoiceReferencedDocument"),
    "preceding number": ("ID", "IssuerAssignedID"),
    "preceding date": ("IssueDate", "FormattedIssueDateTime/*"),
    "line total": ("LegalMonetaryTotal/LineExtensionAmount", f"{_SUMS}/LineTotalAmount"),
    "allowance total": ("LegalMonetaryTotal/AllowanceTotalAmount", f"{_SUMS}/AllowanceTotalAmount"),
    "charge total": ("LegalMonetaryTotal/ChargeTotalAmount", f"{_SUMS}/ChargeTotalAmount"),
    "net": ("LegalMonetaryTotal/TaxExclusiveAmount", f"{_SUMS}/TaxBasisTotalAmount"),
    "vat": ("TaxTotal/TaxAmount", f"{_SUMS}/TaxTotalAmount"),
    "gross": ("LegalMonetaryTotal/TaxInclusiveAmount", f"{_SUMS}/GrandTotalAmount"),
    "prepaid": ("LegalMonetaryTotal/PrepaidAmount", f"{_SUMS}/TotalPrepaidAmount"),
    "rounding": ("LegalMonetaryTotal/PayableRoundingAmount", f"{_SUMS}/RoundingAmount"),
    "third party": ("PrepaidPayment", ""),
    "third party amount": ("PaidAmount", ""),
    "due": ("LegalMonetaryTotal/PayableAmount", f"{_SUMS}/DuePayableAmount"),
    "vat group": ("TaxTotal/TaxSubtotal", f"{_SETTLEMENT}/ApplicableTradeTax"),
    "vat base": ("TaxableAmount", "BasisAmount"),
    "vat amount": ("TaxAmount", "CalculatedAmount"),
    "vat exemption": ("TaxCategory/TaxExemptionReason", "ExemptionReason"),
    "category": (
        "TaxCategory/ID|Item/ClassifiedTaxCategory/ID",
        f"CategoryCode|CategoryTradeTax/CategoryCode|AppliedTradeTax/CategoryCode"
        f"|{_LINE}/ApplicableTradeTax/CategoryCode",
    ),
    "rate": (
        "TaxCategory/Percent|Item/ClassifiedTaxCategory/Percent",
        "RateApplicablePercent|CategoryTradeTax/RateApplicablePercent|AppliedTradeTax/RateApplicablePercent"
        f"|{_LINE}/ApplicableTradeTax/RateApplicablePercent",
    ),
    "adjustment": (
        "AllowanceCharge",
        f"{_SETTLEMENT}/SpecifiedTradeAllowanceCharge|{_LINE}/SpecifiedTradeAllowanceCharge",
    ),
    "freight": ("", f"{_SETTLEMENT}/SpecifiedLogisticsServiceCharge"),
    "is charge": ("ChargeIndicator", "ChargeIndicator/*"),
    "adjustment amount": ("Amount", "ActualAmount|AppliedAmount"),
    "reason": ("AllowanceChargeReason|AllowanceChargeReasonCode", "Reason|ReasonCode|Description"),
    "percent": ("MultiplierFactorNumeric", "CalculationPercent"),
    "base": ("BaseAmount", "BasisAmount"),
    "line": ("InvoiceLine|CreditNoteLine", "SupplyChainTradeTransaction/IncludedSupplyChainTradeLineItem"),
    "sub line": ("SubInvoiceLine|SubCreditNoteLine", ""),
    "line id": ("ID", "AssociatedDocumentLineDocument/LineID"),
    "line parent": ("", "AssociatedDocumentLineDocument/ParentLineID"),
    "line role": ("", "AssociatedDocumentLineDocument/LineStatusReasonCode"),
    "line text": ("Item/Name", "SpecifiedTradeProduct/Name"),
    "line description": (
        "Item/Description|Note",
        "SpecifiedTradeProduct/Description|AssociatedDocumentLineDocument/IncludedNote/Content",
    ),
    "line reference": (
        "OrderLineReference/LineID|Item/BuyersItemIdentification/ID|Item/SellersItemIdentification/ID",
        "SpecifiedLineTradeAgreement/BuyerOrderReferencedDocument/LineID"
        "|SpecifiedTradeProduct/BuyerAssignedID|SpecifiedTradeProduct/SellerAssignedID",
    ),
    "quantity": ("InvoicedQuantity|CreditedQuantity", "SpecifiedLineTradeDelivery/BilledQuantity"),
    "price": ("Price/PriceAmount", f"{_PRICE}/ChargeAmount"),
    "base quantity": ("Price/BaseQuantity", f"{_PRICE}/BasisQuantity"),
    "line amount": (
        "LineExtensionAmount",
        f"{_LINE}/SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount",
    ),
}
SYNTAXES = ("UBL", "CII")

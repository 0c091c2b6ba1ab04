import csv
from datetime import date
from decimal import Decimal

import pytest

from billing.rechnung.einvoice import Adjustment, Party, Preceding, Skonto, is_einvoice, read_einvoice
from foundation.errors import ReadError
from tests.billing.rechnung.einvoice.files import CII, UBL, pdf
from tests.samples import sample


@pytest.mark.parametrize(
    "data", [UBL.encode(), CII.encode("utf-16"), pdf({"Factur-X.XML": CII})], ids=["ubl", "cii", "pdf"]
)
def test_one_invoice_reads_alike_in_every_form(data):
    invoice = read_einvoice(data)
    assert is_einvoice(data)
    assert (invoice.number, invoice.type_name, invoice.date) == (
        "AR-2",
        "Abschlagsrechnung",
        date(2026, 3, 5),
    )
    assert (invoice.period_start, invoice.period_end) == (date(2026, 2, 1), date(2026, 2, 28))
    assert invoice.seller == Party("Straßenbau Demo", "DE000000000")
    assert (invoice.net, invoice.vat, invoice.due) == (980, Decimal("186.20"), Decimal("666.20"))
    assert invoice.adjustments == (Adjustment(False, 20, "Nachlass", 2, 1000),)
    assert invoice.skonto == (Skonto(14, 2), Skonto(21, Decimal("1.5"), 500))
    assert invoice.preceding == (Preceding("AR-1"),)
    assert [(line.oz, line.quantity, line.unit, line.unit_price, line.amount) for line in invoice.lines] == [
        ("1.10", Decimal("12.5"), "m³", 48, 600),
        ("1.20", 500, "kg", Decimal("0.8"), 400),
    ]
    assert (invoice.findings, invoice.reverse_charge) == ((), False)


@pytest.mark.parametrize("xml", [UBL, CII], ids=["ubl", "cii"])
@pytest.mark.parametrize(
    ("old", "new", "finding"),
    [
        (">12.5<", ">12<", "Position 1.10.: Die Rechnung nennt 600,00, 12 × 48,00 ergibt 576,00"),
        (">400.00<", ">410.00<", "Unterpositionen ergibt 1.010,00"),
        (">666.20<", ">666.21<", "Zahlbetrag"),
        (">1166.20<", ">1166.00<", "Bruttobetrag"),
        (">980.00<", ">990.00<", "Abzüge + Zuschläge ergibt 980,00"),
        (">19<", ">16<", "16 % von 980,00 ergibt 156,80"),
        (">2<", ">3<", "Abzug „Nachlass“"),
        (">S<", ">AE<", "§ 13b"),
        ("PROZENT=2.00", "PROZENT=2,00", "Skonto"),
        ("BASISBETRAG=500.00", "BASISBETRAG=500,00", "Skonto"),
        ("EUR", "DKK", "nicht auf Euro"),
        (">875<", ">381<", "Gutschrift"),
    ],
)
def test_what_does_not_add_up_is_a_finding(xml, old, new, finding):
    assert finding in "\n".join(read_einvoice(xml.replace(old, new).encode()).findings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (UBL[:-30], "unvollständig"),
        (UBL.replace(">12.5<", ">12,5<"), "InvoicedQuantity: „12,5“ ist keine Zahl"),
        (UBL.replace(">12.5<", ">NaN<"), "keine Zahl"),
        (UBL.replace("2026-03-05", "2026-02-30"), "kein Datum"),
        (UBL.replace("<ID>AR-2</ID>", ""), "Rechnungsnummer"),
        (UBL.replace('"EUR">666', '"USD">666'), "Rechnungswährung"),
        (UBL.replace(">100<", ">0<"), "Basismenge"),
        (UBL.replace(">false<", ">nein<"), "Zuschlag oder ein Abzug"),
        (CII.replace("<ParentLineID><", "<ParentLineID>1 20<"), "im Kreis"),
        ("<Order/>", "keine E-Rechnung"),
    ],
    ids=lambda text: text[-20:],
)
def test_faulty_xml_is_refused(text, message):
    with pytest.raises(ReadError, match=message):
        read_einvoice(text.encode())


@pytest.mark.parametrize(
    ("data", "recognised", "message"),
    [
        (pdf({"daten.json": "{}"}), False, "keine E-Rechnung"),
        (pdf({"factur-x.xml": CII})[:-40], True, "unvollständig"),
        (pdf({"factur-x.xml": CII[:-40]}), True, "factur-x.xml, Zeile"),
        (pdf({"factur-x.xml": CII}, "geheim"), False, "Kennwort"),
        (pdf({"factur-x.xml": CII, "xrechnung.xml": UBL}), True, "mehrere"),
        (
            pdf(
                {"ZUGFeRD-invoice.xml": '<CrossIndustryDocument xmlns="urn:ferd:CrossIndustryDocument:1p0"/>'}
            ),
            True,
            "ZUGFeRD 1",
        ),
    ],
    ids=range(6),
)
def test_a_pdf_without_one_readable_invoice_is_refused(data, recognised, message):
    assert is_einvoice(data) == recognised
    with pytest.raises(ReadError, match=message):
        read_einvoice(data)


def test_every_expected_value_of_the_real_invoices_holds():
    table = list(csv.DictReader(sample("einvoice/EXPECTED.tsv").read_text().splitlines(), delimiter="\t"))
    assert table
    for expected in table:
        data = sample(f"einvoice/{expected['file']}").read_bytes()
        invoice = read_einvoice(data)
        assert is_einvoice(data)
        for name in ("line_total", "net", "vat", "gross", "prepaid", "due"):
            assert getattr(invoice, name) == (Decimal(expected[name]) if expected[name] else None)
        found = {
            "syntax": invoice.syntax,
            "number": invoice.number,
            "type": invoice.type_code,
            "date": invoice.date,
            "currency": invoice.currency,
            "lines": len(invoice.top_lines),
            "sublines": sum(len(list(top.walk())) - 1 for top in invoice.top_lines),
            "attachments": len(invoice.attachments),
            "preceding": len(invoice.preceding),
            "skonto": len(invoice.skonto),
            "xml_name_in_pdf": invoice.xml_name,
        }
        assert {name: str(value) for name, value in found.items()} == {name: expected[name] for name in found}

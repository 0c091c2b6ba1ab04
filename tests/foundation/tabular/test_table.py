from datetime import date
from decimal import Decimal

import pytest

from foundation.errors import ReadError
from foundation.months import Month
from foundation.tabular import values
from foundation.tabular.columns import Column, Number
from foundation.tabular.sheets import read_sheets
from foundation.tabular.table import AmbiguousDecimal, Table
from foundation.units import normalise_unit, same_unit
from tests.foundation.tabular.books import xlsx

COLUMNS = (
    Column("oz", ("OZ", "Ordnungszahl"), required=True, fallbacks=("Pos.",)),
    Column("menge", ("Menge",), Number(3), required=True),
    Column("ep", ("EP",), Number(money=True)),
)
ROWS = [["OZ", "Menge"], ["a", 1]]


def read(data, sign=None):
    table = Table.find(read_sheets(data.encode() if isinstance(data, str) else data), COLUMNS, sign)
    table.finish()
    return table


@pytest.mark.parametrize(
    ("text", "sign", "expected"),
    [
        ("OZ;Menge\na;1.250\nb;2,5", None, "1250"),
        ("OZ;Menge\na;1.250\nb;2.5", None, "1.25"),
        ("OZ;Menge\na;1,250", None, "1.25"),
        ("OZ,Menge\na,1.250", None, "1.25"),
        ("OZ;Menge;EP\na;1.250;2,50 €", None, "1250"),
        ("OZ;Menge\na;1.250", ",", "1250"),
        ("OZ;Menge\na;1.250", ".", "1.25"),
        ("OZ;Menge\na;0.250", None, "0.25"),
        ("OZ;Menge\na;1\u00a0234,5", None, "1234.5"),
        ("OZ;Menge\na;1,234.5", None, "1234.5"),
    ],
)
def test_the_decimal_sign_is_decided_from_the_column(text, sign, expected):
    assert read(text, sign).rows[0].values["menge"] == Decimal(expected)


@pytest.mark.parametrize(
    "text",
    ["OZ;Menge\na;1.250", "OZ\tMenge\na\t1.250", 'OZ,Menge\na,"1,250"', "OZ;Menge\na;1.250\nb;1,5\nc;1.5"],
)
def test_an_open_decimal_sign_is_asked_for(text):
    with pytest.raises(AmbiguousDecimal, match=r"Zeile 2, Spalte B \(Menge\).*1250 oder 1,25"):
        read(text)


def test_all_bad_rows_are_reported_at_once():
    with pytest.raises(ReadError) as caught:
        read("Titel\n\nOZ;Menge\na;12x\n;1\nc;-1\nd;#NV\ne;1,2345\nf;1;5\ng;1.23.4\nh;2\n")
    places = [problem.place for problem in caught.value.problems]
    assert places[:2] == ["Zeile 4, Spalte B (Menge)", "Zeile 5, Spalte A (OZ)"]
    assert len(places) == 7


def test_headers_are_found_in_any_order_and_spelling():
    table = read("Meldung Mai\n\nPos;MENGE [to];Farbe; ordnungszahl:\n1;2;rot;a\n")
    assert (table.rows[0].values, table.layout.units) == ({"oz": "a", "menge": 2}, {"menge": "t"})
    assert "Die Spalte C („Farbe“) wurde nicht gelesen." in table.notes


@pytest.mark.parametrize("last", ["Summe;3", "Gesamt:;3", ";3"])
def test_a_sum_row_is_no_entry(last):
    assert len(read(f"OZ;Menge\na;1\n;\nOZ;Menge\nb;2\n{last}\n").rows) == 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("OZ;Menge;Menge\na;1;2", "Spalten B und C"),
        ("OZ;EP;Menge (kumuliert)\na;1;2", "Spalte „Menge“ fehlt"),
        ("a;1\nb;2", "keine Kopfzeile"),
        ("OZ;Menge\n", "keine Einträge"),
        ("OZ;Menge\na;1\nb;2\n;4\n", "Zeile 4.*fehlt"),
        ("OZ,Menge,EP\na,1,5,\n", "mehr Felder"),
        ("OZ;Menge;EP\na;1;2\nb;12", "abgeschnitten"),
        (xlsx(ROWS, ROWS), "Mehrere Blätter"),
        (xlsx([["OZ", "Menge"], ["a", "=1+1"]]), "kein gespeichertes Ergebnis"),
        (xlsx([["OZ", "Menge"], ["a", date(2026, 5, 1)]]), "Datum 01.05.2026 statt einer Zahl"),
    ],
    ids=lambda value: value if isinstance(value, str) else "xlsx",
)
def test_what_could_be_misread_is_refused(data, cause):
    with pytest.raises(ReadError, match=cause):
        read(data)


def test_hidden_sheets_and_rows_are_told():
    def hide(book, sheet):
        sheet.hide()
        book.worksheets()[0].set_row(1, options={"hidden": True})

    notes = read(xlsx(ROWS, ROWS, edit=hide)).notes
    assert notes == ["Das Blatt „Sheet2“ wurde nicht gelesen.", "Ausgeblendete Zeilen wurden mitgelesen: 2."]


@pytest.mark.parametrize(
    "text", ["31.01.2026", "31.1.26", "2026-01-31", "31/01/2026", "31. Jan 2026", "31.1.26 7:45"]
)
def test_dates(text):
    assert values.as_date(text) == date(2026, 1, 31)


@pytest.mark.parametrize(
    "cell", ["03/2026", "Mrz 26", "März 2026", "2026-03", "3.2026", "Mar-26", date(2026, 3, 9)]
)
def test_months(cell):
    assert values.as_month(cell) == Month(2026, 3)


@pytest.mark.parametrize(
    "cell", ["31.02.2026", "01/02/2026", "13/2026", "26. Jan", "1.1.0026", Decimal(46000)]
)
def test_doubtful_dates_are_refused(cell):
    with pytest.raises(ValueError, match="Bitte in der Form"):
        values.as_month(cell)


def test_units_are_compared_by_meaning():
    assert [normalise_unit(u) for u in ("to", "M2", "cbm", "Stck.", "Sack")] == [
        "t",
        "m²",
        "m³",
        "St",
        "Sack",
    ]
    assert same_unit("Psch", "pauschal")
    assert not same_unit("t", "kg")
    assert not same_unit("St", "Std")

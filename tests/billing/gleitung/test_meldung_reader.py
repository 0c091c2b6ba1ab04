from datetime import date
from decimal import Decimal

import pytest

from billing.gleitung.meldung_reader import read_monatsmeldung
from foundation.errors import ReadError
from foundation.months import Month
from tests.foundation.tabular.books import outcomes_of_mutations, xlsx
from tests.samples import sample

CSV = """OZ;Datum;Menge;Einheit;NU;Nachgewiesen (€)
01.0010;31.01.2026;1.200,5;to;;
01.0020;Mrz 26;3;m3;Stahlbau Muster;1.000,00 €
Summe;;1.203,5;;;
""".encode()
BOOK = xlsx([["Pos.", "Monat", "Menge (t)"], [1.1, date(2026, 1, 1), 0.1 + 0.2]])


def test_rows_have_a_day_or_only_a_month():
    first, second = read_monatsmeldung(CSV).zeilen
    assert (first.row, first.datum, first.menge, first.einheit) == (
        2,
        date(2026, 1, 31),
        Decimal("1200.5"),
        "t",
    )
    assert (second.monat, second.datum, second.nachgewiesen) == (Month(2026, 3), None, 1000)


def test_a_workbook_tells_an_oz_from_a_number_cell():
    (row,) = read_monatsmeldung(BOOK).zeilen
    assert (row.oz, row.oz_from_number, row.menge, row.einheit) == ("1.1", True, Decimal("0.3"), "t")


def test_a_wrong_sum_is_told():
    (note,) = read_monatsmeldung(CSV.replace(b"1.203,5", b"9")).hinweise
    assert "nennt 9, die Zeilen darüber ergeben 1.203,5" in note


def test_the_callers_faults_join_the_same_report():
    with pytest.raises(ReadError) as caught:
        read_monatsmeldung(CSV.replace(b";3;", b";x;"), check=lambda row: [("oz", "Unbekannt.")])
    assert [p.place for p in caught.value.problems] == ["Zeile 2, Spalte A (OZ)", "Zeile 3, Spalte C (Menge)"]


def test_month_and_day_must_agree():
    with pytest.raises(ReadError, match="nicht im Monat 01/2026"):
        read_monatsmeldung(b"OZ;Monat;Datum;Menge;ME\n1.1;01/2026;01.02.2026;1;t\n")


@pytest.mark.parametrize("text", [b"-", b"nein", b"./."])
def test_a_dash_is_no_nachunternehmer(text):
    assert read_monatsmeldung(CSV.replace(b"Stahlbau Muster", text)).zeilen[1].nachunternehmer == ""


def test_the_sample():
    rows = read_monatsmeldung(sample("monatsmeldung/monatsmeldung.csv").read_bytes()).zeilen
    assert [str(row.menge) for row in rows] == ["212.46", "1287.54", "96.5", "640"]


@pytest.mark.parametrize("data", [CSV, BOOK], ids=["csv", "xlsx"])
def test_damaged_files_raise_nothing_but_read_errors(data):
    assert outcomes_of_mutations(read_monatsmeldung, data, 300) == {"read", "refused"}


def test_a_name_with_decomposed_umlauts_reads_as_it_is_typed_here():
    (row,) = read_monatsmeldung("OZ;Monat;Menge;Einheit;Stoff\n1;07/2013;1;t;Heizo\u0308l\n".encode()).zeilen
    assert row.stoff == "Heizöl"

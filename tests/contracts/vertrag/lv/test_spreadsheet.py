from datetime import date
from decimal import Decimal

import pytest

from contracts.vertrag.lv.model import Art
from contracts.vertrag.lv.spreadsheet import read_lv_pasted, read_lv_table
from contracts.vertrag.lv.sums import lv_sum
from foundation.errors import ReadError
from tests.foundation.tabular.books import outcomes_of_mutations, xlsx

HEADER = "OZ;Kurztext;Menge;Einheit;EP (€);Gesamtpreis;Art\n"
LV = f"""LV Brücke
{HEADER}01;Erdbau;;;;;
01.0010;Aushub;1.250;m3;12,50;15.625,00;
01.0020;Fels;10;m3;80,00;;Bedarfsposition
01;Summe Erdbau;;;;15.625,00;
02.;Sonstiges;;;;;
;Vorbemerkung;;;;;
02.0010;Einrichtung;;psch;1.000,-;1.000,00;
02.0020;Pflaster;5,5;qm;40,00;220,00;Wahl
;Summe netto;;;;16.625,00;
;19 % MwSt.;;;;3.158,75;
;Summe brutto;;;;19.783,75;
""".encode()


def test_a_table_gives_sections_kinds_and_its_sum():
    lv = read_lv_table(LV)
    assert [(p.oz, p.abschnitt, p.menge, p.einheit, p.art, p.in_summe) for p in lv.positionen] == [
        ("01.0010", "01", 1250, "m³", Art.NORMAL, True),
        ("01.0020", "01", 10, "m³", Art.BEDARF, False),
        ("02.0010", "02", 1, "psch", Art.PAUSCHAL, True),
        ("02.0020", "02", Decimal("5.5"), "m²", Art.WAHL, False),
    ]
    assert lv_sum(lv).net == lv.summe_laut_datei == Decimal("16625.00")


@pytest.mark.parametrize("header", ["", "Pos.\tBezeichnung\tMenge\tME\tEinheitspreis\n"])
def test_pasted_cells_need_no_header(header):
    (position,) = read_lv_pasted(f"{header}1.10\tBetonstahl\t16,75\tto\t1.050,00\n").positionen
    assert (position.oz, position.menge, position.einheit, position.ep) == (
        "1.10",
        Decimal("16.75"),
        "t",
        1050,
    )


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1.1;a;2;t;3,00;7,00;", r"Spalte F.*2 × 3,00 = 6,00"),
        ("1.10;a;2;t;;;\n01.0010;b;2;t;;;", "steht schon in Zeile 2"),
        ("1.1;a;2;t;;;\n1.2;b;;;;;", "Zeile 3.*Menge und Einheit fehlen"),
        ("1.1;a;;t;3;;", "Die Menge fehlt"),
        (";a;2;t;3;;", "Die OZ fehlt"),
        ("1.1;a;2;t;3;;\n;Summe der Rohre;2;m;3;;", "Zeile 3.*Die OZ fehlt"),
        ("01. Okt;a;2;t;3;;", "ist ein Datum"),
        ("1.1;a;2;3;t;;", "keine Einheit"),
        ("1.1;a;2;%;3;;Zuschlag", "GAEB"),
    ],
)
def test_a_faulty_position_is_named(rows, cause):
    with pytest.raises(ReadError, match=cause):
        read_lv_table(f"{HEADER}{rows}\n".encode())


@pytest.mark.parametrize("oz", [1.1, date(2026, 10, 1)])
def test_an_oz_that_excel_changed_is_refused(oz):
    with pytest.raises(ReadError, match="als Text formatieren"):
        read_lv_table(xlsx([["OZ", "Kurztext", "Menge", "Einheit"], [oz, "a", 1, "t"]]))


def test_damaged_tables_raise_nothing_but_read_errors():
    assert outcomes_of_mutations(read_lv_table, LV, 400) == {"read", "refused"}

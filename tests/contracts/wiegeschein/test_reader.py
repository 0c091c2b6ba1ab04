from datetime import date, time
from decimal import Decimal

import pytest

from contracts.wiegeschein.reader import Waage, read_wiegescheine
from foundation.errors import ReadError
from tests.foundation.tabular.books import outcomes_of_mutations

CSV = """OZ;Nummer;Datum;Uhrzeit;Kfz;Brutto (kg);Tara (kg);Netto (t);Waage;Schaufeln;zGM (t);Kontrollwägung
01.0010;0417;03.11.2026;07:45;K-AB 1;39860;14200;25,66;;;40;ja
01.0010;0418;03.11.2026 08:10;;K-AB 2;;;18,2;Radlader;6;;
""".encode()


def test_masses_come_in_tonnes():
    truck, loader = read_wiegescheine(CSV).zeilen
    assert (truck.nummer, truck.datum, truck.uhrzeit) == ("0417", date(2026, 11, 3), time(7, 45))
    assert (truck.brutto, truck.tara, truck.netto) == (Decimal("39.86"), Decimal("14.2"), Decimal("25.66"))
    assert (truck.zulaessige_gesamtmasse, truck.kontrollwaegung) == (40, True)
    assert (loader.waage, loader.schaufeln, loader.uhrzeit) == (Waage.SCHAUFELLADER, 6, time(8, 10))


def test_a_sum_row_that_counts_the_tickets_is_no_ticket():
    assert len(read_wiegescheine(CSV + b"Summe;2;;;;;;43,86;;;;\n").zeilen) == 2


def test_the_unit_may_have_a_column_and_netto_is_worked_out():
    (row,) = read_wiegescheine(b"Nr;Datum;Brutto;Tara;Einheit\n1;3.11.26;30000;12000;kg\n").zeilen
    assert row.netto == 18


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (CSV.replace(b"25,66", b"25,76"), r"Spalte H \(Netto\): Brutto − Tara ergibt 25,660 t"),
        (CSV.replace(b"14200", b""), r"Spalte G \(Tara\)"),
        (CSV.replace(b";6;", b";;"), "Anzahl der Schaufeln"),
        (CSV.replace(b"39860", b"39,86"), "Stimmt die Einheit"),
        (b"Nr;Datum;Brutto;Tara\n1;3.11.26;30;12\n", "Die Einheit fehlt"),
        (b"Nr;Datum;Brutto t;Tara t\n1;3.11.26;12;30\n", "größer als 0"),
        (b"Nr;Datum;Brutto t;Tara t;ME\n1;3.11.26;30;12;kg\n", "eindeutig t oder kg"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_contradictions_are_refused(data, cause):
    with pytest.raises(ReadError, match=cause):
        read_wiegescheine(data)


def test_damaged_files_raise_nothing_but_read_errors():
    assert outcomes_of_mutations(read_wiegescheine, CSV, 400) == {"read", "refused"}

import csv
from decimal import Decimal

import pytest

from contracts.aufmass.reb import is_reb, read_reb, write_x31
from contracts.aufmass.rechenkern import Edition, Kind, Line, compute
from foundation.errors import ReadError
from foundation.money import cents, round_half_up
from tests.contracts.aufmass.reb.files import ROWS, da11, row, values
from tests.samples import sample

QUANTITIES = {"01.02.0030": 65, "01.02.0030.a": 6, "01.02.0040": Decimal("65.5")}


@pytest.mark.parametrize("encoding", ["cp850", "cp1252", "utf-8", "utf-8-sig", "utf-16"])
def test_a_da11_becomes_lines_in_any_encoding(encoding):
    file = read_reb(da11(*ROWS, encoding=encoding))
    assert file.quantities == QUANTITIES
    assert file.lines[0].text == "Aufmaß Böschung Süd, m³"
    assert file.lines[2] == Line("01.02.0030", "0001D0", text="Graben", expression="Trapez(3;4;0001C0;10)")
    assert file.entries[1].rows == ROWS[1:3]
    assert [entry.formula for entry in file.entries if entry.unsure] == ["22"]


@pytest.mark.parametrize(
    ("formula", "body", "quantity", "unsure"),
    [
        ("00", values("2000+", "3000*", "4000="), "14", True),
        ("00", values("2000*", "3000-", "-4000"), "10", False),
        ("06", values("1000", "200000", "2000"), "6.283", False),
        ("04", values("2,5", "4000"), "10", False),
        ("15", values("3000", "3000", "2000"), "6", True),
        ("20", values("5000-", "4000"), "3", True),
        ("30", values("7000+", "9000="), "4", True),
        ("91", "2**3=", "8", False),
    ],
)
def test_formulas(formula, body, quantity, unsure):
    file = read_reb(da11(row(formula, body, "0001A0")))
    assert (file.quantities["01.02.0030"], bool(file.entries[0].unsure)) == (Decimal(quantity), unsure)


def test_decomposed_umlauts_and_hard_blanks_change_nothing():
    text = da11(*ROWS).decode("cp850").replace("ö", "o\u0308").replace(" Süd", "\u00a0Süd")
    assert read_reb(text.encode()).lines == read_reb(da11(*ROWS)).lines


def test_the_header_gives_edition_and_mask():
    rows = [row("91", "0,0005=", f"0001A{n}", oz=" 7  10") for n in range(3)]
    assert read_reb(da11(*rows, mask="11PPPP00I")).quantities == {"7.10": Decimal("0.002")}
    assert read_reb(da11(*rows, mask="11PPPP00I", edition="1979")).quantities == {"7.10": Decimal("0.003")}
    assert len(read_reb(da11(*ROWS).split(b"\n", 1)[1]).notes) == 2


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "keine Aufmaßzeile"),
        ([row("77", values("1"), "0001A0")], "Zeile 2: Die Formel 77"),
        ([row("91", "1=", "0001A0")] * 2, "mehrfach"),
        ([row("91", "0001B0=", "0001A0"), row("91", "0001A0=", "0001B0")], "im Kreis"),
        ([row("91", "1+", "0001A0")], "abgeschlossen"),
        ([row("91", "1+", "0001A0"), row("91", "1=", "0001B0", oz="01020040")], "abgeschlossen"),
        ([row("91", "1+", "0001A0", mark="H"), row("91", "1=", "0001B0")], "letzte Zeile"),
        ([row("91", "1+", "0001A0"), row("91", "1=", "0001B0", factor="-")], "erste Zeile"),
        ([row("91", "1+2=3", "0001A0")], "nichts mehr"),
        ([row("91", "1.250=", "0001A0")], "nicht eindeutig"),
        ([row("91", "1=", "0001A0", mark="Q")], "Kennzeichen"),
        ([row("91", "1=", "0001A0", oz="")], "Ordnungszahl"),
        ([row("04", values("1000", "", "2000"), "0001A0")], "passen nicht"),
        ([row("04", values("1000+", "2000"), "0001A0")], "kein Rechenzeichen"),
        ([row("04", values("1000", "20  "), "0001A0")], "Spalten 42 bis 47"),
        ([row("00", values("1000", "2000="), "0001A0")], "Zwischen den Werten"),
        ([" " + row("91", "1=", "0001A0")], "Satzart"),
    ],
)
def test_faulty_records_are_refused(rows, message):
    with pytest.raises(ReadError, match=message):
        read_reb(da11(*rows))


def test_a_file_cut_within_a_record_is_refused():
    data = da11(*ROWS)
    for start in range(0, len(data), 82):
        for kept in range(1, 75):
            with pytest.raises(ReadError):
                read_reb(data[: start + kept])


def test_a_cut_x31_is_recognised_and_refused():
    data = write_x31(read_reb(da11(*ROWS)).lines)[:-20]
    assert is_reb(data)
    with pytest.raises(ReadError, match="unvollständig"):
        read_reb(data)


def test_a_quantity_that_an_x31_states_is_checked_or_taken():
    data = write_x31([Line("1.10", expression="2"), Line("1.20", kind=Kind.TEXT)])
    file = read_reb(data.replace(b"<QDetermItem>", b"<Qty>3.000</Qty><QDetermItem>"))
    assert file.quantities == {"1.10": 2, "1.20": 3}
    assert file.notes == ("OZ 1.10: Die Datei nennt die Menge 3,000, die Ansätze ergeben 2,000.",)
    assert file.entries[-1].unsure


def test_a_later_file_may_refer_to_an_earlier_one():
    assert read_reb(da11(ROWS[-1]), {"0001E0": Decimal(1)}).quantities == {"01.02.0040": Decimal("1.5")}


def test_every_expected_value_of_the_bvbs_file_holds():
    file = read_reb(sample("gaeb/Mengenermittlung_3.3.x31").read_bytes())
    table = list(csv.DictReader(sample("gaeb/EXPECTED_X31.tsv").read_text().splitlines()[1:], delimiter="\t"))
    results = {r.line.address: r for r in file.computation.results if r.line.kind != Kind.TEXT}
    calcs = [entry for entry in table if entry["kind"] == "calc"]
    assert set(results) == {entry["address"] for entry in calcs}
    for entry in calcs:
        result = results[entry["address"]]
        stored = entry["stored_under_address"] or entry["result"]
        assert (result.line.oz, round_half_up(result.value, 6)) == (entry["oz"], Decimal(entry["result"]))
        assert round_half_up(result.stored, 6) == Decimal(stored)
    positions = [entry for entry in table if entry["kind"] == "position"]
    assert file.quantities == {entry["oz"]: Decimal(entry["result"]) for entry in positions}
    per_line = {entry["oz"]: Decimal(entry["qty_if_rounded_per_line"]) for entry in positions}
    assert compute(file.lines, Edition.REB_1979).quantities == per_line
    amounts = [cents(file.quantities[entry["oz"]] * Decimal(entry["unit_price"])) for entry in positions]
    assert sum(amounts) == Decimal(table[-1]["amount"])


def test_the_real_da11_reads():
    file = read_reb(sample("gaeb/wikipedia_excerpt.d11").read_bytes())
    assert (file.quantities, file.lines[0].text) == (
        {"01.01.0010": Decimal("0.4")},
        "Aufmaß mit der Bauleitung",
    )


def test_no_lv_is_taken_for_quantities():
    found = {path.suffix for path in sample("gaeb").iterdir() if is_reb(path.read_bytes())}
    assert found == {".x31", ".d11"}

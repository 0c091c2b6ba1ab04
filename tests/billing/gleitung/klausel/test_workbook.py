import io
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from billing.gleitung.klausel import compute, parse_case
from billing.gleitung.klausel.workbook import workbook
from tests.billing.gleitung.klausel.examples import MIXED, NAMES, data
from tests.billing.gleitung.klausel.libreoffice import SOFFICE, recalculate, without_results


def half_cents(sign):
    """Prices and amounts that lie exactly on a half cent, small and large, with a limit in between."""
    case = data("betonstahl-225a")
    case["reihen"] = {"r": {"2013-01": "100", "2013-02": str(100 + sign * Decimal("0.1")), "2013-03": "150"}}
    case["verzeichnis"], case["leistungen"] = [], []
    for step in range(60):
        key, price = str(step), Decimal("10.01") + step * Decimal("37.02")
        entry = {"id": key, "oz": "a", "stoff": "S", "reihe": "r", "basiswert_2": str(price)}
        case["verzeichnis"].append(entry | {"limit": "700003.3"})
        for menge in ("0.5", "1.5", "700000.5", "0.3", "9"):
            case["leistungen"].append({"eintrag": key, "monat": "2013-02", "menge": menge})
        case["leistungen"].append({"eintrag": key, "monat": "2013-03", "menge": "1"})
    return case


def odd_terms():
    case = data("nassbagger")
    case["klausel"] |= {"nachkommastellen": 4, "bagatell_prozent": "0.5", "selbstbeteiligung_prozent": "12.5"}
    case["verzeichnis"][0]["basiswert_2"] = "870.12345"
    del case["verzeichnis"][2]["dichte"], case["reihen"]["USD"]["2024-09"]
    case["leistungen"][3] |= {"soll_monat": "2023-05", "nachunternehmer": True}
    case["leistungen"].append({"eintrag": "wi-diesel", "monat": "2023-09", "stoffmenge": "2.5"})
    return case


def municipal_with_an_open_row():
    case = data("asphalt-kommunal") | {"rechnung": "abschlag"}
    case["leistungen"].append({"eintrag": "1", "monat": "2021-12", "menge": "10"})
    return case


CASES = {name: data(name) for name in NAMES} | {
    "half-up": half_cents(1),
    "half-down": half_cents(-1),
    "odd-terms": odd_terms(),
    "municipal-open": municipal_with_an_open_row(),
    "no-rows": data() | {"leistungen": []},
}


def sheet(content, name):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_name(name).to_python()


def assert_shows(content, case):
    result = compute(parse_case(case))
    head, *rows = sheet(content, "Leistungen")
    columns = [head.index(title) for title in ("Basiswert", "Monatspreis", "Betrag €")]
    lines = [line for lines in result.rows_by_entry().values() for line in lines]
    for row, line in zip(rows, lines, strict=True):
        expected = [
            "offen" if v is None else float(v) for v in (line.basiswert, line.monatspreis, line.betrag)
        ]
        assert [row[column] for column in columns] == pytest.approx(expected, abs=1e-6)
    totals = dict(sheet(content, "Ergebnis"))
    for name in ("Mehraufwand", "Minderaufwand", "Saldo", "Selbstbeteiligung", "Erstattung"):
        assert totals[name] == float(getattr(result, name.lower()))


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    if SOFFICE is None:
        pytest.skip("LibreOffice (soffice) is not installed")
    folder = tmp_path_factory.mktemp("workbooks")
    for name, case in CASES.items():
        (folder / f"{name}.xlsx").write_bytes(without_results(workbook(parse_case(case))))
    return recalculate(folder, list(folder.glob("*.xlsx")), "xlsx")


@pytest.mark.parametrize("name", CASES)
def test_libreoffice_gets_the_same_rows_and_erstattung(recalculated, name):
    assert_shows((recalculated / f"{name}.xlsx").read_bytes(), CASES[name])


@pytest.mark.parametrize("name", [MIXED, "nassbagger", "asphalt-kommunal"])
def test_a_viewer_that_does_not_calculate_sees_the_results(name):
    assert_shows(workbook(parse_case(CASES[name])), CASES[name])


def test_results_are_formulas():
    wiped = without_results(workbook(parse_case(data())))
    assert dict(sheet(wiped, "Ergebnis"))["Erstattung"] == 77


@pytest.mark.parametrize("text", ["=1+1", "{=SUM(A1)}", "https://example.org/", "<r>a & b</r>"])
def test_text_stays_text(text):
    case = data()
    case["verzeichnis"][0]["stoff"] = text
    assert sheet(workbook(parse_case(case)), "Verzeichnis")[1][2].strip() == text

import random
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest

from billing.preise.readers import USD_KEY, is_price_file, normalise_code, read_prices, same_code
from foundation.errors import ReadError
from foundation.months import Month
from tests.billing.preise.readers import fixtures as f


def figures(series):
    return {month.iso: str(observation.value) for month, observation in series.values.items()}


@pytest.mark.parametrize("name", f.INDEX_FILES)
def test_every_index_layout_gives_the_same_series(name):
    (series,) = read_prices(f.FILES[name])
    assert (normalise_code(series.code), series.basis) == ("GP19-241062100", "2021=100")
    assert list(figures(series).items()) == [("2024-01", "88.4"), ("2024-02", "90.3")]
    flag = {"old flat": "", "bericht": "r"}.get(name, "p")
    february = series.values[Month(2024, 2)]
    assert (february.flag, february.provisional) == (flag, flag == "p")
    assert is_price_file(f.FILES[name])


@pytest.mark.parametrize("name", f.RATE_FILES)
def test_every_ecb_layout_gives_the_unrounded_monthly_mean(name):
    (series,) = read_prices(f.FILES[name])
    assert (series.code, series.basis) == (USD_KEY, "USD je EUR")
    assert figures(series) == {"2024-01": "1.0905136363636", "2024-03": "1.08722"}
    assert is_price_file(f.FILES[name])


@pytest.mark.parametrize(
    "data",
    [
        b"Monat;Preis ($/t)\n01/2026;980,5\n02/2026;1.012,25\n",
        b"Bunkerpreise\n\nmonth,price\n2026-01,980.5\n2026-02,1012.25",
        b"Jahr;Monat;Wert\n2026;Januar;980,5\n2026;2;1012,25\n",
        b"Monat;MGO Rotterdam\nJanuar 2026;980,5\n01.02.2026;1012,25\n",
        f.workbook({"MGO": [["Monat", "Preis"], [date(2026, 1, 1), 980.5], [date(2026, 2, 1), 1012.25]]}),
    ],
    ids=range(5),
)
def test_a_table_of_fuel_prices_needs_only_month_and_value(data):
    (series,) = read_prices(data)
    assert figures(series) == {"2026-01": "980.5", "2026-02": "1012.25"}


@pytest.mark.parametrize("text", [f.FLAT, f.OLD_FLAT], ids=["flat", "old flat"])
def test_a_label_spelt_another_way_does_not_split_a_series(text):
    (series,) = read_prices(text.replace("Erzeugerpreise", "ERZEUGERPREISE", 1).encode())
    assert len(series.values) == 2


def test_two_base_years_stay_two_series():
    found = read_prices(f.SIMPLE.replace("90,3;2021", "90,3;2015").encode())
    assert [(series.basis, len(series.values)) for series in found] == [("2015=100", 1), ("2021=100", 1)]


def test_a_bericht_keeps_statistics_apart_and_notes_a_contradiction():
    header, january, february, end = f.BERICHT_ROWS
    rows = [header, january, february, [*january[:-1], 70], ["Einfuhrpreise", *january[1:]], end]
    imports, producers = read_prices(f.workbook({"csv-1": rows}))
    assert (imports.statistic, figures(imports), imports.notes) == ("Einfuhrpreise", {"2024-01": "88.4"}, ())
    assert figures(producers) == {"2024-02": "90.3"}
    assert "01/2024 stehen zwei Werte" in producers.notes[0]


REFUSED = [
    (f.FLAT.replace("88,4", "0,0"), "Zeile 4: Der Wert für GP19-241062100 01/2024 ist 0"),
    (f.WIDE.replace("88,4", "-88,4"), "größer als null"),
    (f.SIMPLE.replace("88,4", "0"), "größer als null"),
    (f.FLAT.replace("88,4", "8B,4"), "„8B,4“ ist weder eine Zahl"),
    (f.FLAT.replace("MONAT02", "MONAT01"), "zwei Werte in der Datei: 88,4 und 90,3"),
    (f.FLAT.replace("MONAT;", "QUARTG;"), "Monatstabelle"),
    (f.FLAT.replace("2021=100", "%"), "keine Monatswerte"),
    (
        f.OLD_FLAT.replace(
            "1_Auspraegung_Code;1_Auspraegung_Label", "1_Auspraegung_Label;1_Auspraegung_Code"
        ),
        "umgestellt",
    ),
    (f.WIDE.replace("(2021=100)", ""), "Basisjahr"),
    (f.ECB_CSV.replace("EXR.M.", "EXR.D."), "EXR.D.USD.EUR.SP00.A. Gebraucht wird"),
    (f.SDMX.replace('value="A"', 'value="E"'), "EXR.M.USD.EUR.SP00.E. Gebraucht wird"),
    (f.ECB_CSV.replace("1.08722", "108.722"), "kann kein Kurs"),
    ("KEY,TIME_PERIOD,OBS_VALUE\nEXR.M.USD.EUR.SP00.A,2024-02,1.0794", "bricht ab"),
    ("Monat;Wert\n01/2026;1.250\n", "nicht eindeutig"),
    ("Monat;Wert\n01/2026;980.50\n02/2026;1,250\n03/2026;9,5\n", "„1,250“ ist nicht eindeutig"),
    ("Monat;Wert\n13/2026;5\n", "Zeile 2.*Monat"),
    ("Monat;Wert\n;5\n", "Zeile 2.*Monat"),
    ("Monat,Wert\n2026-01,88,4\n", "Zeile 2"),
    ("Monat;Wert;Preis\n01/2026;5;6\n", "mehrere Spalten"),
    ("Reihe;Monat;Wert\nMGO;01/2026;5\n;02/2026;6\n", "Zeile 3.*Reihe"),
    ('{"Status": {"Code": 104}}', "keine Preisdatei"),
    (f.zipped(f.FLAT, f.WIDE), "genau eine"),
    (f.workbook({"csv-1": f.BERICHT_ROWS[:-1]}), "unvollständig"),
    (f.workbook({"Vorblatt": [["Lange Reihen bis 2019"]], "5.5.1": [[1]]}), "Lange Reihen"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=range(len(REFUSED)))
def test_a_fault_is_named(content, message):
    with pytest.raises(ReadError, match=message):
        read_prices(content.encode() if isinstance(content, str) else content)


@pytest.mark.parametrize(
    "data",
    [b"", b"\0\1", b"<GAEB/>", b"OZ;Monat;Menge;Preis\n01.01;01/2026;5;2\n", b"Monat;Menge\n01/2026;5\n"],
)
def test_other_files_are_not_price_files(data):
    assert not is_price_file(data)


@pytest.mark.parametrize("name", [name for name in f.FILES if name not in ("simple", "bericht")])
def test_a_cut_download_never_gives_a_wrong_value(name):
    data = f.FILES[name]
    (whole,) = read_prices(data)
    for length in range(len(data)):
        with suppress(ReadError):
            for series in read_prices(data[:length]):
                assert series.values.items() <= whole.values.items(), data[:length]


@pytest.mark.parametrize("name", f.FILES)
def test_a_mutated_file_is_read_or_refused(name):
    chance, refused = random.Random(name), 0
    pieces = [b"", b";", b",", b"\n", b'"', b"0", b"-", b"\xff", b"9" * 40, b"Mai", b"____", "²".encode()]
    for _ in range(200):
        data = bytearray(f.FILES[name])
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.choice((0, 1, 1, 8, 40))] = chance.choice(pieces)
        try:
            found = read_prices(bytes(data))
        except ReadError:
            refused += 1
        else:
            assert all(o.value > Decimal(0) for series in found for o in series.values.values())
    assert refused


@pytest.mark.parametrize(
    ("code", "normal"),
    [
        ("GP19-1920 26 005", "GP19-192026005"),
        (" gp09-0610\u00a01", "GP09-06101"),
        ("GP 2019: 24.10.62", "GP19-241062"),
        ("24 10 62 100", "241062100"),
        ("08", "08"),
        ("GP09-3511 14/15", "GP09-3511 14/15"),
        ("MGO  Rotterdam", "MGO Rotterdam"),
    ],
)
def test_codes_are_normalised(code, normal):
    assert normalise_code(code) == normal


def test_codes_agree_by_their_digits():
    assert same_code("GP09-1920 26 005", "GP19-192026005") and same_code("24 10 62 100", "GP19-241062100")
    assert (
        not same_code("GP19-08", "GP19-8") and not same_code("GP19-24", "GP19-241") and not same_code("", "")
    )

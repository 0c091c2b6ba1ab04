from datetime import date
from decimal import Decimal

from foundation.files.archive import read_zip
from foundation.months import Month
from foundation.tabular.export import ListSheet, workbook
from foundation.tabular.sheets import read_sheets


def test_values_keep_their_types():
    row = ["01.0010", Decimal("-1234.500"), None, date(2026, 1, 31), Month(2026, 2), 7, True]
    (sheet,) = read_sheets(workbook([ListSheet("Mengen", list("abcdefg"), [row])]))
    assert sheet.rows[0] == ("Mengen",)
    assert sheet.rows[3] == (
        "01.0010",
        Decimal("-1234.5"),
        None,
        date(2026, 1, 31),
        date(2026, 2, 1),
        7,
        "ja",
    )


def test_text_is_never_a_formula_a_link_or_markup():
    texts = ("=1+1", "{=A1}", "https://example.org", "<r><t>a & b</r>")
    data = workbook([ListSheet("=2+2", texts, [texts])])
    assert read_sheets(data)[0].rows == (("=2+2",), (), texts, texts)
    xml = read_zip(data)["xl/worksheets/sheet1.xml"]
    assert b"<f>" not in xml
    assert b"hyperlink" not in xml
    assert b'state="frozen"' in xml
    assert b'<autoFilter ref="A3:D4"' in xml


def test_any_title_makes_a_valid_tab_name():
    data = workbook([ListSheet(title, ["a"], []) for title in ("01/2026", "01:2026", "'")])
    assert [sheet.name for sheet in read_sheets(data)] == ["01-2026", "01-2026 (2)", "Liste"]

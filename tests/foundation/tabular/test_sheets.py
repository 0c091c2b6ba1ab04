from datetime import date, time
from decimal import Decimal

import pytest

from foundation.errors import ReadError
from foundation.tabular.cells import MERGED, NOT_CALCULATED, Fault
from foundation.tabular.sheets import read_pasted, read_sheets
from tests.foundation.files.test_files import zipped
from tests.foundation.tabular.books import FIXTURES, ods, outcomes_of_mutations, xlsx

BOOKS = ["cells.xlsx", "cells.xls", "cells.ods"]


@pytest.mark.parametrize("name", BOOKS)
def test_libreoffice_workbooks_give_the_same_cells(name):
    shown, hidden = read_sheets((FIXTURES / name).read_bytes())
    assert shown.rows[0] == ()
    assert shown.rows[1] == (
        None,
        "01.0010",
        Decimal("1287.54"),
        date(2026, 1, 31),
        time(7, 45),
        "Süd  1\nNord",
    )
    assert shown.rows[2][0] == Decimal("0.3")
    assert isinstance(shown.rows[2][1], Fault)
    assert "#DIV/0!" in shown.rows[2][1].cause
    assert shown.rows[3:] == (("oben", Decimal(1)), (MERGED, Decimal(2)))
    assert (shown.hidden, shown.hidden_rows, hidden.hidden) == (False, {3}, True)


@pytest.mark.parametrize("name", BOOKS)
def test_a_truncated_workbook_is_refused(name):
    data = (FIXTURES / name).read_bytes()
    with pytest.raises(ReadError, match="beschädigt"):
        read_sheets(data[: len(data) * 2 // 3])


@pytest.mark.parametrize(("name", "count"), [("cells.xlsx", 200), ("cells.ods", 200), ("cells.xls", 20)])
def test_damaged_workbooks_raise_nothing_but_read_errors(name, count):
    assert outcomes_of_mutations(read_sheets, (FIXTURES / name).read_bytes(), count) == {"read", "refused"}


def test_a_formula_that_was_never_calculated_is_not_zero():
    assert read_sheets(xlsx([["=1+1", 0]]))[0].rows == ((NOT_CALCULATED, Decimal(0)),)


def test_dates_of_a_1904_workbook_are_not_four_years_early():
    def use_1904(book, sheet):
        book.date_1904 = sheet.date_1904 = True
        sheet.write(0, 0, date(2026, 1, 31))

    assert read_sheets(xlsx([], edit=use_1904))[0].rows == ((date(2026, 1, 31),),)


def _repeated(rows, columns, content='office:value-type="float" office:value="1"'):
    cell = f'<table:table-cell table:number-columns-repeated="{columns}" {content}/>'
    return f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'


def test_repeats_unfold_and_empty_ones_cost_nothing():
    assert read_sheets(ods(_repeated(2, 2) + _repeated(10**9, 16384, "")))[0].rows == ((1, 1), (1, 1))


@pytest.mark.parametrize(
    "bomb",
    [
        lambda: xlsx([["a"]], edit=lambda book, sheet: sheet.write("XFD1048576", 1)),
        lambda: ods(_repeated(10**9, 16384)),
        lambda: ods(_repeated(10**9, 1, "") + _repeated(1, 1)),
        lambda: b";" * 4_000_000,
        lambda: b"a;" * 2_000,
        lambda: b"\n" * 300_000,
    ],
)
def test_bombs_are_refused(bomb):
    with pytest.raises(ReadError, match="Obergrenze"):
        read_sheets(bomb())


@pytest.mark.parametrize("data", [b"%PDF-1.7", b"<html><table>", zipped({"word/document.xml": "<a/>"})])
def test_other_files_are_refused(data):
    with pytest.raises(ReadError, match="keine Tabelle"):
        read_sheets(data)


@pytest.mark.parametrize("text", ["a;b\n1,5;2", "a\tb\r1,5\t2", 'a,b\r\n"1,5",2', 'sep=;\n="1,5";2'])
def test_the_separator_is_found(text):
    assert read_sheets(text.encode())[0].rows[-1] == ("1,5", "2")


def test_an_open_quotation_mark_does_not_swallow_rows():
    with pytest.raises(ReadError, match="Zeile 2: Ein Anführungszeichen"):
        read_sheets(b'a;b\n1;"x\n2;y\n')


def test_pasted_cells_keep_their_quotation_marks():
    assert read_pasted('1\t"Alt" abbrechen\n')[0].rows == (("1", '"Alt" abbrechen'),)

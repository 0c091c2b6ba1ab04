import pytest

from contracts.vertrag.lv.oz import OzIndex, normal_key, sort_key


def test_ozs_sort_naturally():
    ordered = ["1", "1.2", "01.0010", "1.10.1", "1.10.a", "1.10.B", "1.11", "2", "10.1", "N1.1", "NA1"]
    assert sorted(ordered[5:] + ordered[:5], key=sort_key) == ordered


def test_the_key_has_numeric_parts_and_the_index():
    assert normal_key("01.0010.A") == normal_key("1 10a") == ("1", "10", "a")


@pytest.mark.parametrize("text", ["01.0010", "1.10", " 1.10. ", "1 10"])
def test_an_oz_is_found_in_any_spelling(text):
    assert OzIndex(["01.0010", "01.0010.a", "01.0100"]).find(text) == "01.0010"


@pytest.mark.parametrize(
    ("ozs", "text", "from_number", "cause"),
    [
        (["1.1"], "9.9", False, "gibt es im LV nicht"),
        (["1.1", "01.01"], "1.01", False, "nicht eindeutig"),
        (["1.10"], "01. Okt", False, "Datum"),
        (["1.2.10"], "01.02.2010", False, "Datum"),
        (["1.1", "1.10"], "1.1", True, "1.1 oder 1.10"),
        (["1.1", "1.10"], "1,1", False, "1.1 oder 1.10"),
        (["01.0010"], "1.1", False, "Nullen weg.*01.0010"),
        (["01.0001", "01.0010"], "1.001", True, "01.0001 oder 01.0010"),
        (["01.0010"], "10010", True, "Nullen weg.*01.0010"),
    ],
)
def test_a_doubtful_oz_is_never_guessed(ozs, text, from_number, cause):
    with pytest.raises(ValueError, match=cause):
        OzIndex(ozs).find(text, from_number=from_number)


def test_text_and_numbers_that_leave_no_doubt_are_taken():
    index = OzIndex(["1.1", "1.10", "1.2"])
    assert (index.find("1.1"), index.find("1.2", from_number=True)) == ("1.1", "1.2")

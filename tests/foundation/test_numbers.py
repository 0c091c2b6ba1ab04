from datetime import date
from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from foundation import german
from foundation.money import cents
from foundation.months import Month


@pytest.mark.parametrize(("value", "rounded"), [("0.005", "0.01"), ("-0.005", "-0.01"), ("-0.004", "0.00")])
def test_halves_round_away_from_zero(value, rounded):
    assert str(cents(D(value))) == rounded


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.234,5", "1234.5"),
        ("1234.5", "1234.5"),
        ("0.250", "0.25"),
        (",5", "0.5"),
        ("1.234.567", "1234567"),
        ("1\u00a0234,5", "1234.5"),
        ("−3,2", "-3.2"),
    ],
)
def test_typed_numbers_are_read(text, value):
    assert german.parse_number(text) == D(value)


@pytest.mark.parametrize("text", ["1.250", "1,234.5", "12.34,5", "1e3", "NaN", "1 2", "", "--1", "١٢"])
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(ValueError, match=r"nicht eindeutig|keine Zahl"):
        german.parse_number(text)


@given(st.decimals(min_value=-(10**12), max_value=10**12, places=3))
def test_a_field_reads_back_what_it_shows(value):
    assert german.parse_number(german.typed(value)) == value


def test_amounts_are_shown_in_german():
    assert german.euro(D("-1234.5")) == "−1.234,50\u00a0€"
    assert german.number(D("1000.125"), 2) == "1.000,125"


def test_months_count_across_years():
    assert Month.parse("11/2025").plus(3) == Month.parse("2026-02")
    assert Month(2024, 2).last_day == date(2024, 2, 29)
    with pytest.raises(ValueError, match="kein Monat"):
        Month.parse("13/2026")

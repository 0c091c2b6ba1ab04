from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.gleitung.klausel import result_json
from billing.gleitung.klausel.chain import chain, chain_note, latest_link
from foundation.errors import Refusal
from foundation.months import Month
from tests.billing.gleitung.klausel.examples import MIXED, computed, data

MONTHS = ["2012-11", "2013-01", "2013-07", "2013-08", "2013-10"]


def amounts(case):
    return [row["betrag"] for row in result_json(computed(case))["zeilen"]]


def test_published_case_with_a_falling_price():
    case = data()
    case["verzeichnis"][0]["basiswert_1"] = "553.33"
    case["reihen"]["241062100"] = {"2012-11": "118.3", "2013-01": "117.0", "2013-07": "108.1"}
    case["leistungen"] = [{"eintrag": "a", "monat": "2013-07", "menge": "16.750"}]
    expected = {"basiswert": "547.25", "monatspreis": "505.62", "betrag": "-697.30"}
    assert result_json(computed(case))["zeilen"] == [expected]
    assert result_json(computed(case))["erstattung"] == "0.00"


def test_rows_say_what_sets_them_apart():
    rows = computed(data(MIXED)).zeilen
    flags = [[name for name in ("capped", "unproven", "open") if getattr(row, name)] for row in rows]
    assert flags == [[], ["capped"], [], [], ["unproven"], ["unproven"], ["open"]]
    assert [index for index, each in enumerate(rows) if each.row.soll_monat] == [3]


def test_the_limit_goes_to_earlier_months_even_if_they_are_open():
    case = data()
    case["verzeichnis"][0]["limit"] = "150"
    case["leistungen"] = [
        {"eintrag": "a", "monat": m, "menge": "100"} for m in ("2013-08", "2013-07", "2013-06")
    ]
    assert amounts(case) == ["0.00", "358.00", None]


def test_a_stoffmenge_is_not_multiplied_by_the_faktor():
    case = data()
    case["verzeichnis"][0]["faktor"] = "2"
    case["leistungen"][1] = {"eintrag": "a", "monat": "2013-08", "stoffmenge": "100"}
    assert amounts(case)[:2] == ["1432.00", "972.00"]


def test_a_fall_counts_in_full_despite_delay_and_without_proof():
    case = data("betonstahl-preis-faellt")
    case["leistungen"][2] |= {"nachunternehmer": True, "soll_monat": "2013-07"}
    assert amounts(case)[2] == "-51660.00"


def test_an_oz_counts_once_for_the_bagatelle_and_only_if_listed():
    case = data()
    case["verzeichnis"][1]["oz"] = "a"
    assert computed(case).bagatellbetrag == Decimal("1600.00")


def test_an_open_row_adds_nothing_to_the_municipal_selbstbehalt():
    case = data("asphalt-kommunal") | {"rechnung": "abschlag"}
    case["leistungen"].append({"eintrag": "1", "monat": "2021-12", "menge": "10"})
    assert computed(case).erstattung == Decimal("5210.00")


@pytest.mark.parametrize(
    ("name", "rechnung", "reihe", "month"),
    [
        ("betonstahl-fall-a", "abschlag", "241062100", "2012-11"),
        ("betonstahl-225a", "abschlag", "241062100", "2013-01"),
        ("betonstahl-fall-a", "schluss", "241062100", "2013-08"),
        ("nassbagger", "abschlag", "USD", "2023-01"),
        ("nassbagger", "schluss", "USD", "2023-09"),
    ],
)
def test_a_value_that_must_not_be_missing_is_named(name, rechnung, reihe, month):
    case = data(name) | {"rechnung": rechnung}
    del case["reihen"][reihe][month]
    with pytest.raises(Refusal, match=f"„{reihe}“ fehlt der Wert für {Month.parse(month)}"):
        computed(case)


def test_a_soll_monat_without_a_value_leaves_the_row_open():
    case = data()
    case["leistungen"][2]["soll_monat"] = "2013-09"
    assert amounts(case)[2] is None
    with pytest.raises(Refusal, match="09/2013"):
        computed(case | {"rechnung": "schluss"})


def numbers(lowest, highest, places):
    return st.decimals(lowest, highest, places=places).map(str)


@st.composite
def cases(draw):
    case = data()
    case["reihen"]["241062100"] = {month: draw(numbers(50, 250, 1)) for month in MONTHS}
    for entry in case["verzeichnis"]:
        entry |= {"basiswert_1": draw(numbers(1, 2000, 2)), "limit": draw(st.none() | numbers(0, 3000, 3))}
    month = st.sampled_from(MONTHS[1:])
    row = st.fixed_dictionaries(
        {"eintrag": st.sampled_from("ab"), "monat": month, "menge": numbers(0, 2000, 3)},
        optional={"soll_monat": month, "nachunternehmer": st.booleans()},
    )
    return case | {"leistungen": draw(st.lists(row, min_size=1, max_size=6))}


@given(cases(), numbers(50, 250, 1))
def test_a_constant_index_gives_zero(case, index):
    case["reihen"]["241062100"] = dict.fromkeys(MONTHS, index)
    assert {*amounts(case), str(computed(case).erstattung)} == {"0.00"}


@given(cases())
def test_the_order_of_the_entries_changes_nothing(case):
    turned = case | {key: case[key][::-1] for key in ("verzeichnis", "positionen")}
    assert result_json(computed(turned)) == result_json(computed(case))


@given(cases())
def test_the_erstattung_lies_between_zero_and_the_saldo(case):
    result = computed(case)
    assert min(result.saldo, 0) <= result.erstattung <= max(result.saldo, 0)


def test_a_chained_series_keeps_the_old_values_up_to_the_link():
    january, february, march = Month(2024, 1).through(Month(2024, 3))
    old = {january: Decimal(150), february: Decimal(160)}
    new = {january: Decimal(1), february: Decimal(120), march: Decimal(121)}
    assert latest_link(old, new) == february
    assert chain(old, new, february) == old | {march: Decimal("161.3333333333")}
    assert "160 ÷ 120" in chain_note("alt", "neu", old, new, february)
    with pytest.raises(Refusal, match=r"bisherigen Reihe .* 03/2024"):
        chain(old, new, march)

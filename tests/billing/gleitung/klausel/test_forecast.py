from decimal import Decimal

import pytest

from billing.gleitung.klausel import parse_case
from billing.gleitung.klausel.forecast import forecast, remaining_quantities
from foundation.errors import Refusal
from tests.billing.gleitung.klausel.examples import MIXED, computed, data


def test_at_unchanged_prices_the_first_abschlag_foresees_the_published_end():
    case = data("betonstahl-fall-a")
    case["verzeichnis"][1]["limit"] = "0"
    remaining = remaining_quantities(computed(case), {"a": Decimal(150), "b": Decimal(1000)})
    assert remaining == {"a": 0, "b": 1000}
    assert forecast(parse_case(case), remaining, Decimal(0)).still_to_come == Decimal("15638.00")


def test_open_rows_take_the_changed_price_and_settled_rows_stay():
    outlook = forecast(parse_case(data(MIXED)), {}, Decimal(10))
    assert outlook.at_end.zeilen[-1].monatspreis == Decimal("351.10")
    assert outlook.erstattung == Decimal("8304.00") + Decimal("5647.00")


def test_the_dollar_rate_does_not_change_with_the_price():
    outlook = forecast(parse_case(data("nassbagger")), {"wi-mgo": Decimal(1)}, Decimal(50))
    assert outlook.at_end.zeilen[-1].monatspreis == Decimal("891.41") + Decimal("3.56")


@pytest.mark.parametrize(
    ("remaining", "change", "message"),
    [({}, -100, "größer als −100"), ({"z": 1}, 0, "„z“ fehlt"), ({"a": -1}, 0, "nicht negativ")],
)
def test_impossible_assumptions_are_refused(remaining, change, message):
    with pytest.raises(Refusal, match=message):
        forecast(parse_case(data()), remaining, Decimal(change))

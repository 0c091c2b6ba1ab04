from decimal import Decimal

import pytest
from lxml import etree

from billing.gleitung.klausel.charts import monthly_prices, price_chart, running_saldo, saldo_chart
from foundation.months import Month
from tests.billing.gleitung.klausel.examples import computed, data


def texts(svg):
    return [element.text for element in etree.fromstring(svg).iter("{*}text", "{*}title", "{*}desc")]


def test_the_charted_figures_are_those_of_the_result():
    result = computed(data())
    prices, saldo = monthly_prices(result, "a"), running_saldo(result)
    assert (prices[Month(2013, 8)], prices[Month(2013, 9)]) == (Decimal("304.35"), None)
    assert (saldo[Month(2013, 9)], saldo[Month(2013, 10)]) == (1688, 26238)


def test_a_falling_saldo_meets_the_lower_bagatellgrenze_in_german_numbers():
    shown = texts(saldo_chart(computed(data("betonstahl-preis-faellt"))))
    assert {"Untere Bagatellgrenze", "−40.000"} <= set(shown)


@pytest.mark.parametrize("rows", [[], data()["leistungen"]])
def test_charts_stand_alone_and_keep_text_as_text(rows):
    case = data() | {"leistungen": rows}
    case["verzeichnis"][0]["stoff"] = "<script>&\x01"
    result = computed(case)
    assert texts(price_chart(result, "a"))[0].endswith("OZ a, <script>& ")
    for svg in (price_chart(result, "a"), saldo_chart(result)):
        assert etree.fromstring(svg).get("role") == "img"
        assert not [word for word in (b"<script", b"href", b"url(", b"@import") if word in svg]

import pytest

from billing.gleitung.klausel.explain import explain
from billing.gleitung.klausel.table import table
from foundation.german import euro
from tests.billing.gleitung.klausel.examples import MIXED, NAMES, computed, data


def sentences(steps):
    return [str(step).replace("\u00a0", " ") for step in steps]


@pytest.mark.parametrize("name", NAMES)
def test_the_explanation_adds_up_to_the_result(name):
    result = computed(data(name))
    explanation = explain(result)
    assert sum(entry.subtotal for entry in explanation.entries) == result.saldo
    assert explanation.totals[-1].value == euro(result.erstattung)
    assert bool(explanation.departure) == (name == "asphalt-kommunal")


def test_a_delayed_row_shows_the_index_that_counted():
    case = data(MIXED)
    case["verzeichnis"][1]["einheit"] = "t"
    entry = explain(computed(case)).entries[1]
    assert sentences(entry.steps)[-1] == "Basiswert 2: 300,00 €/t × 115,2 ÷ 117,3 = 294,63 €/t"
    assert sentences(entry.rows[1].steps) == [
        "Verzug: niedrigerer Wert von 124,8 (10/2013) und 119,0 (08/2013) = 119,0",
        "Basiswert 3 für 08/2013: 294,63 €/t × 119,0 ÷ 115,2 = 304,35 €/t",
        "Betrag: 100 t × (304,35 €/t − 294,63 €/t) = 972,00 €",
    ]


def test_a_fuel_row_shows_rate_and_ebv():
    assert sentences(explain(computed(data("nassbagger"))).entries[0].rows[0].steps) == [
        "Stoffmenge: 62,5 × 0,42 = 26,25 t",
        "Bunkerpreis 05/2023: 690,00 $/t ÷ 1,0868 $/€ = 634,89 €/t",
        "Monatspreis 05/2023: 634,89 €/t + 3,56 €/t EBV = 638,45 €/t",
        "Betrag: 26,25 t × (638,45 €/t − 876,44 €/t) = −6.247,24 €",
    ]


def test_the_table_names_open_rows_and_holds_no_control_characters():
    case = data(MIXED) | {"hinweise": ["Reihe\x1b[2J gewechselt"]}
    text = table(computed(case))
    assert "fehlt der Wert für 11/2013" in text
    assert "Erstattung: 18.904,00 € − 10.600,00 € = 8.304,00 €" in text
    assert "Reihe [2J gewechselt" in text

from decimal import Decimal

import pytest

from contracts.vergabe.rules.basiswert import Quote, from_quotes, from_tenders
from foundation.errors import Refusal

TWO = [Quote("Werk A", Decimal(300)), Quote("Werk B", Decimal(310))]


def test_the_mean_of_three_suppliers():
    basiswert = from_quotes([*TWO, Quote("Werk C", Decimal(295))])
    assert basiswert.value == Decimal("301.67")
    assert "(300,00 + 310,00 + 295,00) ÷ 3 = 301,67" in basiswert.text


@pytest.mark.parametrize(
    ("third", "message"),
    [
        ([], "mindestens 3"),
        ([Quote("werk  a", Decimal(1))], "mehrfach"),
        ([Quote("C", Decimal(0))], "größer als null"),
    ],
)
def test_three_real_quotes_are_needed(third, message):
    with pytest.raises(Refusal, match=message):
        from_quotes(TWO + third)


def test_comparable_tenders_need_a_reason():
    assert from_tenders(TWO, "Kein Werk nennt Preise.").value == 305
    with pytest.raises(Refusal, match="begründen"):
        from_tenders(TWO, " ")

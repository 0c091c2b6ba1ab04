from decimal import Decimal as D

import pytest

from contracts.vertrag.lv.leistung import Nachlass, Part, leistung
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection

PARTS = [
    Part(
        "Hauptauftrag",
        Lv(
            (
                LvPosition("1.1", "Beton", D(10), "m³", D(100), abschnitt="1"),
                LvPosition("2", "Stunden", D(10), "h", D(20), Art.STUNDENLOHN),
            ),
            (LvSection("1", "Rohbau", nachlass_prozent=D(10)),),
        ),
    ),
    Part("Nachtrag 1", Lv((LvPosition("9", "Mehr", D(1), "St", D(50)),)), nachtrag=True),
]


@pytest.mark.parametrize(
    ("on_nachtraege", "on_stundenlohn", "nachlass"),
    [(True, True, "23.00"), (False, True, "22.00"), (True, False, "19.00"), (False, False, "18.00")],
)
def test_the_nachlass_reaches_only_what_was_agreed(on_nachtraege, on_stundenlohn, nachlass):
    result = leistung(PARTS, Nachlass(D(2), on_nachtraege, on_stundenlohn))
    assert (result.summe, result.nachlass) == (D(1150), D(nachlass))
    assert sum(result.nach_nachlass.values()) == result.netto


def test_a_billed_position_counts_after_its_sections_discount_and_the_nachlass():
    result = leistung(PARTS, Nachlass(D(2)), {"1.1": D(5)})
    assert (result.betraege, result.nach_nachlass) == ({"1.1": D(500)}, {"1.1": D(441)})

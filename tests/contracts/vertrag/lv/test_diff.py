from dataclasses import replace
from decimal import Decimal as D

from contracts.vertrag.lv.diff import diff_lv
from contracts.vertrag.lv.model import Art, Lv, LvPosition

SAND = LvPosition("01.0010", "Sand liefern", D(10), "t", D(7))
KIES = LvPosition("01.0020", "Kies", D(5), "t", D(9))


def test_padding_and_line_breaks_are_no_difference():
    assert not diff_lv(
        Lv((SAND,)), Lv((replace(SAND, oz="1.10", kurztext="Sand\nliefern", menge=D("10.0")),))
    )


def test_new_changed_and_missing_positions():
    new, changed = replace(KIES, oz="01.0030"), replace(SAND, menge=D(1200), ep=None, art=Art.BEDARF)
    found = diff_lv(Lv((SAND, KIES)), Lv((changed, new), nachlass_prozent=D("2.5")))
    assert (found.positionen.new, found.positionen.missing) == ((new,), (KIES,))
    assert [(f.label, f.before, f.after) for f in (*found.positionen.changed[0].fields, *found.terms)] == [
        ("Menge", "10", "1.200"),
        ("Einheitspreis", "7,00", "–"),
        ("Art", "Normal", "Bedarf"),
        ("Nachlass in %", "–", "2,5"),
    ]

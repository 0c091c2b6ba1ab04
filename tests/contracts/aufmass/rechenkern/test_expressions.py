import contextlib
import math
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from contracts.aufmass.rechenkern import CATALOGUE, ExpressionError, evaluate


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2*(3,5+1,25)*0,3", "2.85"),
        ("2 x 3 × 4", "24"),
        ("1000x2", "2000"),
        ("2xRechteck(2;3)", "12"),
        ("2**3 + 2^-1 + 3²", "17.5"),
        ("-2^2", "-4"),
        ("10-4-3", "3"),
        ("12/4:3", "1"),
        ("1/3*3", "1"),
        ("=1.250,5 − 0.5", "1250"),
        ("0004F0*2 + [3.1]=", "11"),
        ("trapez(3;4;2,5)", "8.75"),
        ("Trapez(3;4;2,5;10)", "87.5"),
        ("DreieckSeiten(3;4;5)", "6"),
        ("DreieckWinkel(3;4;100)", "6"),
        ("Kreisbogen(1;200)", "3.141592653590"),
        ("Zylinder(2;3)/Pi", "12"),
        ("Polygon(0;0;4;0;4;3)", "6"),
        ("Polygon(4;3;4;0;0;0)", "6"),
        ("Querprofile(20;4;10;2;0;2)", "50"),
        ("+".join(["1"] * 4000), "4000"),
    ],
    ids=lambda text: text[:30],
)
def test_reads_what_a_site_engineer_types(text, value):
    assert evaluate(text, {"0004F0": Decimal(4), "3.1": Decimal(3)}) == Decimal(value)


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("", 1, "fehlt"),
        ("2*1.250", 3, "nicht eindeutig"),
        ("2*(3+4", 3, "nicht geschlossen"),
        ("2+3)", 4, "öffnende"),
        ("2 3", 3, "Rechenzeichen"),
        ("2*", 3, "Am Ende"),
        ("2=3", 2, "nichts mehr"),
        ("4/(2-2)", 2, "null"),
        ("0^0", 2, "nicht berechnen"),
        ("0^-1", 2, "zu groß"),
        ("9^99", 2, "Exponent"),
        ("2^3^2", 4, "Klammern"),
        ("((9^12)^12)^12", 8, "zu groß"),
        ("10^12", 1, "zu groß"),
        ("1+Wurzel(-1)", 3, "negativen"),
        ("1+Trapz(1;2;3)", 3, "Trapez"),
        ("sin(30)", 1, "SinGon"),
        ("Trapez(3,4;2)", 1, "Semikolon"),
        ("DreieckSeiten(1;1;5)", 1, "kein Dreieck"),
        ("Querprofile(0;1;20;1;10;1)", 1, "Reihe"),
        ("TanGon(100)", 1, "null"),
        ("2+0001A0", 3, "0001A0"),
        ("__import__('os')", 1, "nicht erlaubt"),
        ("(" * 500 + "1", 31, "ineinander"),
        ("1+" * 6000, 10_001, "länger"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_fault_names_its_position(text, position, cause):
    with pytest.raises(ExpressionError, match=cause) as caught:
        evaluate(text)
    assert caught.value.position == position


@given(st.integers(-900, 900))
def test_the_sine_agrees_with_the_standard_library(gon):
    assert float(evaluate(f"SinGon({gon})")) == pytest.approx(math.sin(gon * math.pi / 200), abs=1e-11)


@pytest.mark.parametrize("shape", CATALOGUE, ids=lambda shape: shape.name)
def test_every_entry_of_the_catalogue_computes(shape):
    values = [str(20 - n * n % 7 - n) for n in range(len(shape.parameters) * shape.fewest_groups)]
    assert evaluate(f"{shape.name}({';'.join(values)})") > 0


@given(st.lists(st.sampled_from([*"0129,.+-*/^();x ", "Wurzel(", "Polygon(", "Pi", "[a]"]), max_size=14))
def test_any_text_gives_a_number_or_the_engines_own_error(parts):
    with contextlib.suppress(ExpressionError):
        assert evaluate("".join(parts)).is_finite()

from decimal import Decimal

import pytest

from contracts.aufmass.rechenkern import CalculationError, Edition, Kind, Line, compute, preview


def line(address, expression, kind=Kind.NORMAL, oz="1", **more):
    return Line(oz, address, kind, expression=expression, **more)


def test_quantities_take_in_factors_and_deductions_but_no_helper():
    done = compute(
        [
            line("", "", Kind.TEXT, text="Wand"),
            line("a", "10*[h]"),
            line("h", "2,5", "helper"),
            line("b", "2*1", factor=Decimal(-2)),
            line("c", "7", Kind.ESTIMATED, oz="2"),
        ]
    )
    assert done.quantities == {"1": 21, "2": 7}
    assert [result.counted for result in done.results] == [0, 25, 0, -4, 7]


def test_sums_start_again_after_a_sum_and_at_a_new_oz_or_group():
    done = compute(
        [
            line("", "100", oz="0"),
            line("", "1"),
            line("z1", "2", Kind.SUBTOTAL),
            line("", "[z1]*10", Kind.HELPER),
            line("", "4"),
            line("z2", "", Kind.SUBTOTAL),
            line("", "8"),
            line("z3", "16", Kind.SUBTOTAL, group="1"),
            line("p", "", Kind.POSITION_SUM),
            line("z4", "32", Kind.SUBTOTAL),
        ]
    )
    stored = {result.line.address: result.stored for result in done.results if result.line.address}
    assert stored == {"z1": 3, "z2": 4, "z3": 16, "p": 31, "z4": 32}
    assert done.quantities["1"] == 63


def test_1979_rounds_each_line_and_2009_the_sum():
    lines = [line("", "0,0005")] * 3
    assert compute(lines, Edition.REB_1979).quantities["1"] == Decimal("0.003")
    assert compute(lines, Edition.REB_2009).quantities["1"] == Decimal("0.002")


def test_endless_fractions_that_add_up_to_a_half_round_up():
    assert compute([line("", "0,0025/3")] * 3).quantities["1"] == Decimal("0.003")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([line("a", "[b]"), line("b", "[a]")], "im Kreis"),
        ([line("a", "[z]"), line("z", "", Kind.SUBTOTAL)], "im Kreis"),
        ([line("a", "1"), line("a", "2")], "Zeile 2 .*mehrfach"),
        ([line("t", "", Kind.TEXT), line("a", "1+[t]")], "Stelle 3: .*gibt es nicht"),
        ([line("a", "1", "sum")], "Zeilenart"),
        ([line("a", "1", factor=Decimal("NaN"))], "Faktor"),
    ],
)
def test_faulty_lines_are_refused(lines, message):
    with pytest.raises(CalculationError, match=message):
        compute(lines)


def test_a_preview_works_out_what_it_can_and_gives_no_partial_quantity():
    done = preview(
        [line("a", "2*"), line("b", "[a]"), line("c", "3"), line("d", "[x]", oz="2")], known={"x": 5}
    )
    assert [result.value for result in done.results] == [None, None, 3, 5]
    assert done.quantities == {"2": 5}
    assert [(fault.index, fault.position) for fault in done.faults] == [(0, 3)]


def test_a_long_chain_of_references_needs_no_recursion():
    lines = [line(str(n), f"[{n + 1}]", Kind.HELPER if n else Kind.NORMAL) for n in range(3000)]
    assert compute(lines, known={"3000": Decimal(7)}).quantities == {"1": 7}

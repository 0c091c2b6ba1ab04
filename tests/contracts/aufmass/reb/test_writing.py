from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from contracts.aufmass.reb import read_reb, write_da11, write_x31
from contracts.aufmass.rechenkern import CATALOGUE, Edition, Kind, Line, compute, preview
from foundation.errors import Refusal
from foundation.german import typed
from tests.contracts.aufmass.reb.files import ROWS, da11
from tests.samples import sample

both = pytest.mark.parametrize("write", [write_da11, write_x31])


def again(write, lines, edition=Edition.REB_2009):
    file = read_reb(write(lines, edition))
    assert file.quantities == compute(lines, edition).quantities
    assert {len(row) for entry in file.entries for row in entry.rows} == {80}
    return file


@both
def test_imported_lines_come_back_with_their_addresses_and_formulas(write):
    lines = read_reb(da11(*ROWS)).lines
    unspaced = tuple(replace(line, expression=line.expression.replace(" ", "")) for line in lines)
    assert again(write, lines).lines == unspaced


@pytest.mark.parametrize("edition", Edition)
def test_the_bvbs_file_keeps_every_quantity(edition):
    lines = read_reb(sample("gaeb/Mengenermittlung_3.3.x31").read_bytes()).lines
    assert len(again(write_x31, lines, edition).quantities) == 14


@both
@pytest.mark.parametrize("decimals", ["", ",1234567"])
def test_every_shape_keeps_its_value(write, decimals):
    lines = []
    for number, shape in enumerate(CATALOGUE):
        count = len(shape.parameters) * shape.fewest_groups
        expression = f"{shape.name}({';'.join(f'{30 - n}{decimals}' for n in range(count))})"
        lines.append(Line(f"1.{number:04}", expression=expression))
    file = again(write, lines)
    assert [r.value for r in file.computation.results if r.line.kind != Kind.TEXT] == [
        result.value for result in compute(lines).results
    ]


@both
def test_what_outgrows_formula_91_goes_in_as_its_result_and_says_so(write):
    lines = [Line("1.10", factor=Decimal(-2), expression="+".join(["1,2345"] * 400))]
    file = again(write, lines)
    assert file.quantities == {"1.10": Decimal("-987.6")}
    assert file.lines[0].text.startswith("Zu lang für Formel 91")


@both
def test_long_text_goes_on_rows_of_its_own(write):
    file = again(write, [Line("1.10", text="Böschung\nlinks <5 €>", expression="1")])
    assert file.lines[0].text == "Böschung links <5 EUR>"


@both
def test_a_subtotal_keeps_its_value_where_the_file_brings_an_oz_together(write):
    lines = [
        Line("1.10", expression="1"),
        Line("2.10", expression="[z]*10"),
        Line("1.10", "z", Kind.SUBTOTAL, expression="4"),
    ]
    assert again(write, lines).quantities == {"1.10": 5, "2.10": 40}


@both
def test_an_address_outside_the_export_goes_in_as_its_value(write):
    data = write([Line("1.10", expression="2^[a]")], known={"a": Decimal(-1)})
    assert read_reb(data).quantities == {"1.10": Decimal("0.5")}


@both
@pytest.mark.parametrize(
    "keys",
    [["0010"], ["1.1.1", "1.10.1", "12.1.100"], ["1.0010", "1.02.0010", "1.02.0010.a"], ["01.002.0030"]],
)
def test_an_oz_comes_back_as_it_was(write, keys):
    assert list(again(write, [Line(oz, expression="1") for oz in keys]).quantities) == keys


@pytest.mark.parametrize("oz", ["101.101.1010", "1.2.3.4.5.10", "Ä.10"])
def test_an_oz_that_does_not_fit_da11_is_refused_and_fits_x31(oz):
    with pytest.raises(Refusal, match=f"{oz} passt nicht.*X31"):
        write_da11([Line(oz, expression="1")])
    assert again(write_x31, [Line(oz, expression="1")]).quantities == {oz: 1}


numbers = st.decimals("0.00001", 999, places=5).map(typed) | st.sampled_from(["2", "0,5", "[h]", "Pi"])
forms = ["{}+{}", "{}-({})", "{} x {}", "({})/({})", "-({})^2*({})", "Kreissektor({};{})", "Mittel({};{})"]
expressions = st.recursive(
    numbers, lambda inner: st.builds(str.format, st.sampled_from(forms), inner, inner), max_leaves=12
)
typed_lines = st.builds(
    Line,
    oz=st.sampled_from(["01.0010", "01.0010.a", "02.0010"]),
    kind=st.sampled_from(Kind),
    text=st.text(max_size=12),
    factor=st.sampled_from(["1", "-1", "0", "2.5", "-0.33333", "1000"]).map(Decimal),
    expression=expressions,
)


@both
@given(lines=st.lists(typed_lines, max_size=6), edition=st.sampled_from(Edition))
def test_any_typed_lines_keep_their_quantities(write, lines, edition):
    lines = [*lines, Line("01.0010", "h", Kind.HELPER, expression="10/3")]
    assume(not preview(lines, edition).faults)
    assert again(write, lines, edition).edition == edition

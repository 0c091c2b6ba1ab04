from decimal import Decimal as D

import pytest
from django import forms
from django.template.loader import render_to_string
from pytest_django.asserts import assertHTMLEqual

from contracts.vertrag.models import Position
from contracts.vertrag.oz_field import PositionField, PositionForm, Positions
from foundation import inputs
from foundation.db.fields import exact_sum
from foundation.tabular.sheets import read_sheets
from foundation.web.grid import grid
from foundation.web.pages import form_page, posted


class Row(PositionForm):
    id = forms.IntegerField(widget=forms.HiddenInput, required=False)
    position = PositionField()
    menge = inputs.NumberField(label="Menge")


def submit(rf, world, *rows):
    data = {"rows-TOTAL_FORMS": len(rows), "rows-INITIAL_FORMS": 1}
    for index, row in enumerate(rows):
        data |= {f"rows-{index}-{name}": value for name, value in row.items()}
    request = rf.post("/", data)
    request.user = world.bau
    return request, grid(request, Row, "Maße", positions=Positions(world.vertrag))


def test_a_grid_drops_emptied_rows_and_finds_positions_by_number_or_text(rf, world):
    rows = [{"id": 7}, {"position": "1.10", "menge": "1.234,5"}, {}, {"position": "überbau", "menge": "0"}]
    _, lines = submit(rf, world, *rows)
    assert lines.is_valid()
    assert [(row["position"].oz, row["menge"]) for row in lines.rows] == [
        ("01.0010", D("1234.5")),
        ("01.0020", 0),
    ]


def test_a_faulty_grid_names_row_and_column_and_keeps_the_input(rf, world):
    request, lines = submit(rf, world, {"position": "9.99", "menge": "12x"}, {"position": "Betonstahl"})
    page = form_page(request, forms.Form(**posted(request)), print, title="T", grids=[lines]).text
    assert "Maße, Zeile 1, Menge: „12x“ ist keine Zahl" in page
    assert "passt auf mehrere Positionen (01.0010, 01.0020)" in page
    assert 'value="9.99"' in page


def test_extra_places_are_refused_not_rounded():
    assert inputs.NumberField(decimal_places=2).clean("1,500") == D("1.5")
    with pytest.raises(forms.ValidationError, match="2 Dezimalstellen"):
        inputs.NumberField(decimal_places=2).clean("1,505")


def test_sums_in_sql_are_exact(world):
    assert Position.objects.aggregate(sum=exact_sum("ep", 3))["sum"] == D("11135.355")
    assert Position.objects.filter(oz="").aggregate(sum=exact_sum("ep", 3))["sum"] == 0


def test_a_list_exports_its_columns(world, client_of):
    client, url = client_of(world.an), f"/vertraege/{world.vertrag.pk}/mengenbuch/"
    assert "Noch nichts gebucht" in client.get(url, {"page": "9", "sort": "nonsense"}).text
    assert "Kurztext" in str(read_sheets(client.get(url, {"export": "xlsx"}).getvalue()))


def test_an_unknown_template_variable_fails_a_test():
    with pytest.raises(AssertionError, match="unknown variable document"):
        render_to_string("documents/_link.html")


@pytest.mark.parametrize("typed", ["", "12x", "\"'><b>&amp;"])
def test_a_grid_writes_its_inputs_as_django_does(rf, world, typed):
    ours = submit(rf, world, {"position": typed, "menge": "1"})[1].forms[0]
    plain = Row(ours.data, prefix=ours.prefix, positions=Positions(world.vertrag))
    plain.use_required_attribute = False
    for name in ("position", "menge"):
        attrs = {"autofocus": True, "aria-describedby": False, "aria-label": typed or "leer"}
        assertHTMLEqual(ours[name].as_widget(attrs=attrs), plain[name].as_widget(attrs=attrs))

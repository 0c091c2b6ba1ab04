from decimal import Decimal as D

from django.urls import reverse

from foundation.tabular.columns import Column, Number
from foundation.tabular.sheets import read_sheets
from foundation.tabular.table import Table
from foundation.tabular.values import as_date
from tests.records import JULY, measure

COLUMNS = (
    Column("menge", ("Menge",), Number(negative=True), required=True),
    Column("nachweis", ("Nachweis",), required=True),
    Column("tag", ("Leistung vom",), as_date, required=True),
)


def test_the_mengenbuch_as_excel_has_every_row_with_the_day_that_a_stichtag_cuts_by(world, client_of):
    measure(world, {"01.0010": "9,125"}, ersetzt=measure(world, {"01.0010": "10"}))
    url = reverse("mengen:mengenbuch", args=[world.vertrag.pk])
    data = client_of(world.revision).get(url, {"export": "xlsx"}).getvalue()
    rows = Table.find(read_sheets(data), COLUMNS, None).build(lambda row: row.values, None)
    assert [(row["menge"], row["nachweis"], row["tag"]) for row in rows] == [
        (D(menge), f"Aufmaßblatt Nr. {nummer}", JULY.last_day)
        for menge, nummer in [("9.125", 2), (-10, 1), (10, 1)]
    ]

import csv
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

import pytest

from billing.preise.readers import read_prices, same_code
from foundation.errors import ReadError
from foundation.months import Month
from tests.samples import sample

BERICHT = "61241_statistischer_bericht_energiepreise_2025-04.xlsx"


@cache
def read(name):
    return read_prices(sample(f"indices/{name}").read_bytes())


def test_the_expected_values_hold():
    rows = csv.DictReader(sample("indices/EXPECTED.tsv").read_text().splitlines(), delimiter="\t")
    rows = [row for row in rows if not row["file"].endswith((".json", ".xls"))]
    assert rows
    for row in rows:
        found, month = read(row["file"]), Month.parse(row["month"])
        if "COMPUTED" in row["file"]:
            mean = found[0].values[month].value
            assert mean.quantize(Decimal("0.0001"), ROUND_HALF_UP) == Decimal(row["value"])
            continue
        code, _, statistic = row["series"].partition(" Erzeugerpreise")
        (series,) = [series for series in found if same_code(series.code, code)]
        assert not statistic or series.statistic.startswith("Erzeugerpreise")
        assert series.basis == row["base_or_unit"].replace("per", "je")
        if row["value"].startswith("MISSING"):
            assert month not in series.values, row
        else:
            observation = series.values[month]
            assert (observation.value, observation.flag) == (Decimal(row["value"]), row["flag"]), row


def test_the_wrongly_labelled_row_of_the_bericht_is_noted():
    assert [series.label for series in read(BERICHT) if series.notes] == ["Dieselkraftstoff, ab Lager"]


def test_lange_reihen_are_refused_by_name():
    with pytest.raises(ReadError, match="Lange Reihen"):
        read("61241_lange_reihen_energiepreise_2019-12.xls")

import pytest

from billing.gleitung.klausel import compute, load_case, result_json
from tests.billing.gleitung.klausel.examples import FOLDER, NAMES, data


@pytest.mark.parametrize("name", NAMES)
def test_case_matches_row_by_row(name):
    case = load_case((FOLDER / f"{name}.json").read_bytes())
    assert result_json(compute(case)) == data(f"{name}.expected")

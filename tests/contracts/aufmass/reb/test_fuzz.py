from datetime import date

import pytest

from contracts.aufmass.reb import read_reb, write_x31
from tests.contracts.aufmass.reb.files import ROWS, da11
from tests.mutations import outcomes


@pytest.mark.parametrize("as_x31", [False, True], ids=["da11", "x31"])
def test_a_damaged_file_is_read_or_refused(as_x31):
    data = da11(*ROWS)
    if as_x31:
        data = write_x31(read_reb(data).lines, day=date(2026, 3, 5))
    assert set(outcomes(read_reb, data)) == {"read", "refused"}

import pytest
from django.db import IntegrityError, transaction

from tests.records import measure


@pytest.mark.parametrize("change", [{"oz": "09.0010"}, {"einheit": "kg"}])
def test_plain_sql_cannot_change_what_a_booked_quantity_means(world, change):
    measure(world, {"01.0010": 1})
    with pytest.raises(IntegrityError, match="Festgeschriebene"), transaction.atomic():
        world.vertrag.positionen.filter(oz="01.0010").update(**change)
    assert world.vertrag.positionen.filter(oz="01.0020").update(**change) == 1

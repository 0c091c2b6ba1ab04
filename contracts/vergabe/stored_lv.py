"""An LV as JSON. A tender's LV is only ever replaced as a whole, so it needs no rows of its own."""

from dataclasses import fields
from decimal import Decimal
from typing import Any

import msgspec

from contracts.vertrag.lv.model import Lv, LvPosition, LvSection


def dump(value: Any) -> Any:
    """Fields that have their default are left out."""
    if isinstance(value, Lv | LvPosition | LvSection):
        given = ((field, getattr(value, field.name)) for field in fields(value))
        return {field.name: dump(each) for field, each in given if each != field.default}
    if isinstance(value, tuple):
        return [dump(each) for each in value]
    return f"{value:f}" if isinstance(value, Decimal) else value


def load(stored: dict[str, Any]) -> Lv:
    return msgspec.convert({"positionen": (), **stored}, Lv)

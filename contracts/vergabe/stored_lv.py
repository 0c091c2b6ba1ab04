"""An LV as JSON. A tender's LV is only ever replaced as a whole, so it needs no rows of its own."""

from dataclasses import fields
from decimal import Decimal
from typing import Any

from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection

_NUMBERS = {
    field.name
    for kind in (Lv, LvPosition, LvSection)
    for field in fields(kind)
    if field.type == Decimal | None
}


def dump(value: Any) -> Any:
    """Fields that have their default are left out."""
    if isinstance(value, Lv | LvPosition | LvSection):
        given = ((field, getattr(value, field.name)) for field in fields(value))
        return {field.name: dump(each) for field, each in given if each != field.default}
    if isinstance(value, tuple):
        return [dump(each) for each in value]
    return f"{value:f}" if isinstance(value, Decimal) else value


def _typed(stored: dict[str, Any]) -> dict[str, Any]:
    return {name: Decimal(value) if name in _NUMBERS and value else value for name, value in stored.items()}


def _position(stored: dict[str, Any]) -> LvPosition:
    given = _typed(stored)
    given["art"] = Art(stored.get("art", Art.NORMAL))
    given["zuschlag_basis"] = tuple(stored.get("zuschlag_basis", ()))
    given["zuschlag_teilmengen"] = tuple((oz, Decimal(n)) for oz, n in stored.get("zuschlag_teilmengen", ()))
    return LvPosition(**given)


def load(stored: dict[str, Any]) -> Lv:
    given = _typed(stored)
    given["positionen"] = tuple(map(_position, stored.get("positionen", ())))
    given["abschnitte"] = tuple(LvSection(**_typed(each)) for each in stored.get("abschnitte", ()))
    given["hinweise"] = tuple(stored.get("hinweise", ()))
    return Lv(**given)

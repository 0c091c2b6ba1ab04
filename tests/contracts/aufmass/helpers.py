from decimal import Decimal as D

from contracts.aufmass.models import Messung
from contracts.mengen import ledger


def line(world, oz="01.0030", **fields):
    numbers = {k: D(v) for k, v in fields.items() if k not in ("text", "ansatz", "ersetzt", "abschnitt")}
    return Messung(position=world.position(oz) if oz else None, **fields | numbers)


def booked(world):
    """OZ → quantity, without those that are back at zero."""
    sums = ledger.quantities(world.vertrag)
    return {p.oz: sums[p.pk] for p in world.vertrag.positionen.all() if sums.get(p.pk)}

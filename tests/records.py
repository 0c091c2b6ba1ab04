"""Signed and posted quantities, made through the services."""

from django.utils import timezone

from contracts.aufmass.models import Aufmassblatt, Messung
from contracts.aufmass.services import berechnung as berechnungen
from contracts.aufmass.services.blatt import create_blatt
from contracts.aufmass.working import Worked
from contracts.mengen import services
from foundation.db.rows import fresh
from foundation.months import Month

JULY = Month(2013, 7)


def draft(world, lines, monat=JULY, *, vertrag=None, kind=Aufmassblatt, user=None, **fields):
    """`lines` maps an OZ to its value, or is a list of `Messung`."""
    vertrag = vertrag or world.vertrag
    if isinstance(lines, dict):
        positions = {p.oz: p for p in vertrag.positionen.filter(oz__in=lines)}
        lines = [Messung(position=positions[oz], ansatz=str(v).replace(".", ",")) for oz, v in lines.items()]
    head = {"datum": min(monat.last_day, timezone.localdate()), "ort": "Widerlager A", "monat": monat}
    return create_blatt(user or world.bau, vertrag, kind(**head | fields), lines)


def sign(world, nachweis):
    """Both parties sign, the one whose draft it is first."""
    for user in (world.an, world.bau) if nachweis.partei == "an" else (world.bau, world.an):
        nachweis = services.sign(user, nachweis, nachweis.content_hash(), notify=False)
    return nachweis


def confirm(world, berechnung):
    return berechnungen.confirm(world.bau, berechnung, Worked.of(fresh(berechnung)).content_hash())


def measure(world, lines, monat=JULY, **fields):
    """Enter, sign and confirm a sheet: `measure(world, {"01.0010": "100"}, ersetzt=older_sheet)`."""
    blatt = sign(world, draft(world, lines, monat, **fields))
    confirm(world, blatt.berechnungen.get())
    return blatt

"""Stundenlohnzettel, made through the services."""

from datetime import date
from decimal import Decimal as D

from contracts.mengen import ledger
from contracts.mengen import services as records
from contracts.stundenlohn import services
from contracts.stundenlohn.models import Stundenlohnzettel, Stundenzeile
from foundation.db.rows import fresh

DAY = date(2026, 3, 2)
SCAN = b"%PDF-1.4 scan"


def draft(world, *lines, user=None, vertrag=None, **head):
    """A line is (name, quantity), or a dict of fields."""
    vertrag = vertrag or world.vertrag
    usual = {"position": vertrag.positionen.get(oz="02.0030"), "merkmal": "Lohngruppe 4"}
    usual |= {"bezeichnung": "Facharbeiter 1", "menge": D(8)}
    rows = [r if isinstance(r, dict) else {"bezeichnung": r[0], "menge": D(r[1])} for r in lines or [{}]]
    fields = {"datum": DAY, "ort": "Widerlager A", "leistung": "Leitung freilegen"} | head
    zeilen = [Stundenzeile(**usual | row) for row in rows]
    return services.create_zettel(user or world.an, vertrag, Stundenlohnzettel(**fields), zeilen)


def sign(user, zettel):
    return records.sign(user, zettel, fresh(zettel).content_hash(), notify=False)


def submit(world, *lines, **options):
    return sign(world.an, draft(world, *lines, **options))


def object_to(world, zettel, anerkannt, nr=1, grund="Pause nicht abgezogen"):
    return services.object_to(world.bau, zettel, fresh(zettel).content_hash(), {nr: (D(anerkannt), grund)})


def booked(world):
    return ledger.quantities(world.vertrag).get(world.position("02.0030").pk, 0)

"""Wiegescheine, made through the services."""

from datetime import date, time
from decimal import Decimal as D

from contracts.mengen import ledger
from contracts.wiegeschein import days, services
from contracts.wiegeschein.models import Wiegeschein

DAY = date(2026, 3, 2)
SCAN = b"%PDF-1.4 scan"
LOADER = {
    "waage": "schaufellader",
    "brutto": None,
    "tara": None,
    "netto": D(20),
    "schaufeln": 5,
    "geeicht": True,
}


def weighed(world, oz="02.0020", **fields):
    """That position, billed by ticket."""
    world.vertrag.positionen.filter(oz=oz).update(abrechnungsart="wiegeschein", **fields)
    return world.position(oz)


def enter(world, *tickets, user=None):
    """Each ticket is a dict of what differs from an ordinary load of 25 t."""
    position, first = weighed(world), Wiegeschein.objects.count() + 1
    usual = {
        "datum": DAY,
        "uhrzeit": time(7),
        "lieferwerk": "Mischwerk",
        "baustelle": "B 1",
        "waegegut": "AC 32",
    }
    usual |= {"position": position, "brutto": D("39.5"), "tara": D("14.5")}
    drafts = [
        Wiegeschein(**usual | {"scheinnummer": str(n), "fahrzeug": f"LKW {n}"} | ticket)
        for n, ticket in enumerate(tickets or [{}], first)
    ]
    return services.create_scheine(user or world.an, world.vertrag, drafts)


def seen(world, user, day=DAY, **options):
    return days.content_hash(days.to_sign(user, world.vertrag, day, **options))


def sign(world, *users, day=DAY):
    for user in users or (world.an, world.bau):
        services.sign_day(user, world.vertrag, day, seen(world, user, day))


def booked(world, oz="02.0020"):
    return ledger.quantities(world.vertrag).get(world.position(oz).pk, 0)

"""Invoices at each stage, made through the services."""

from datetime import date
from decimal import Decimal as D

from django.utils import timezone

from billing.rechnung.assemble import assemble
from billing.rechnung.berechnung.payment import Split
from billing.rechnung.konto import konto
from billing.rechnung.services import approval, claim, conditions, payment
from foundation.db.rows import fresh
from tests.billing.gleitung import betonstahl
from tests.records import measure


def now(rechnung):
    return assemble(fresh(rechnung))


def draft(world, art="abschlag", claims=None, user=None, **fields):
    """Claims what the Mengenbuch holds, except for the OZ in `claims`."""
    today, user = timezone.localdate(), user or world.an
    head = {"nummer": f"R-{world.vertrag.rechnungen.count() + 1}", "datum": today, "stichtag": today}
    made = claim.create(user, world.vertrag, art=art, **head | fields)
    if claims:
        claim.set_claims(user, made, None, {world.position(oz).pk: D(menge) for oz, menge in claims.items()})
    return fresh(made)


def submit(world, *args, **options):
    made = draft(world, *args, **options)
    return claim.submit(world.an, made, now(made).content_hash)


def certify(rechnung, *users):
    for user in users:
        rechnung = approval.certify(user, rechnung, now(rechnung).content_hash)
    return fresh(rechnung)


def approve(world, rechnung):
    return certify(rechnung, world.bau, world.pruefung, world.anordnung)


def settle(world, art="abschlag", *args, **options):
    if art == "schluss" and not hasattr(fresh(world.vertrag), "abnahme"):
        accept_work(world)
    return approve(world, submit(world, art, *args, **options))


def accept_work(world, **fields):
    return conditions.record_abnahme(world.bau, fresh(world.vertrag), datum=date(2013, 11, 15), **fields)


def pay(world, rechnung, amount=None):
    """As suggested, or just that transfer."""
    today = timezone.localdate()
    if amount is not None:
        return payment.record_payment(world.pruefung, rechnung, today, Split(D(amount)), grund="so gezahlt")
    paid = payment.suggestion(konto(world.vertrag).row(rechnung), today)
    return payment.record_payment(world.pruefung, rechnung, today, paid)


def build_bridge(world):
    """The published Betonstahl example, measured and reported. Returns its series."""
    reihe = betonstahl.agree_clause(world)
    for oz, monat, menge in betonstahl.ROWS:
        measure(world, {oz: menge}, monat)
    betonstahl.report(world)
    return reihe

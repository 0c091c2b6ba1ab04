"""One authority with thousands of small contracts: bulk copies of one that went through the services.

The copies have no journal and no signatures, which none of the measured pages and jobs reads.
"""

import time
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django.core.management import call_command
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from benchmarks.inside import routes, visits
from contracts.vertrag.models import Vertrag
from foundation.documents import queue
from foundation.months import Month
from tests import invoices, records
from tests.billing.gleitung import betonstahl
from tests.world import World

CONTRACTS_A_CLERK = 25
PAGES = {
    "Bauüberwachung": ["start", "vertrag:list"],
    "Verwaltung": ["start", "vertrag:list", "rechnung:kosten"],
    "Revision": ["start", "revision:search", "revision:rechnungen", "revision:all-flags"],
}


def _copies(row: Any, changes: Iterable[dict[str, Any]]) -> list[int]:
    model = type(row)
    same = {f.attname: getattr(row, f.attname) for f in model._meta.concrete_fields if not f.primary_key}
    return [made.pk for made in model.objects.bulk_create(model(**same | each) for each in changes)]


def _model_contract() -> Any:
    """Six positions, a clause, two paid invoices, and a third that waits for the Rechnungsprüfung."""
    today = timezone.localdate()
    world = World(beginn=Month.of(today).plus(-6).first_day, einbehalt_prozent=Decimal(5))
    betonstahl.agree_clause(world)
    for number in range(3):
        records.measure(world, {"01.0030": "50"})
        rechnung = invoices.submit(world)
        if number < 2:
            invoices.pay(world, invoices.approve(world, rechnung))
    invoices.certify(rechnung, world.bau)
    return world


def _copy_invoices(vertrag: Vertrag, keys: list[int]) -> None:
    """One contract in ten has an unpaid invoice, and one in fifty has one in check."""
    for number, rechnung in enumerate(vertrag.rechnungen.all()):
        owners = keys if rechnung.is_approved else keys[::50]
        stands = _copies(rechnung.stand, ({} for _ in owners))
        pairs = zip(owners, stands, strict=True)
        made = _copies(rechnung, ({"vertrag_id": v, "stand_id": s, "forderung_id": None} for v, s in pairs))
        for zahlung in rechnung.zahlungen.all():
            paid = [pair for n, pair in enumerate(zip(owners, made, strict=True)) if n % 10 or not number]
            _copies(zahlung, ({"vertrag_id": v, "rechnung_id": r} for v, r in paid))


def install(count: int) -> None:
    """Each team of four has 25 contracts; one contract in five has a clause and reports nothing."""
    call_command("migrate", verbosity=0)
    with transaction.atomic():
        world = _model_contract()
        vertrag, teams = world.vertrag, range(1, count // CONTRACTS_A_CLERK)
        firms = [world.firma.pk, *_copies(world.firma, ({"name": f"Firma {n}"} for n in teams))]
        team_of = [n // CONTRACTS_A_CLERK for n in range(1, count)]
        keys = _copies(
            vertrag, ({"nummer": f"L-{n:05}", "firma_id": firms[t]} for n, t in enumerate(team_of))
        )
        for member in vertrag.mitglieder.all():
            user = member.user
            accounts = (
                {
                    "email": f"{n}{user.email}",
                    "name": f"{user.name} {n}",
                    "firma_id": user.firma_id and firms[n],
                }
                for n in teams
            )
            users = [user.pk, *_copies(user, accounts)]
            _copies(
                member, ({"vertrag_id": v, "user_id": users[t]} for v, t in zip(keys, team_of, strict=True))
            )
        for position in vertrag.positionen.all():
            made = _copies(position, ({"vertrag_id": key, "abschnitt_id": None} for key in keys))
            for entry in position.stoffe.all():
                _copies(
                    entry,
                    ({"vertrag_id": v, "position_id": p} for v, p in zip(keys[::5], made[::5], strict=True)),
                )
        _copies(vertrag.klausel, ({"vertrag_id": key} for key in keys[::5]))
        _copy_invoices(vertrag, keys)


def _run_periodic(function: Any) -> list[float]:
    """Seconds of the run that finds the work and of the next one. Nothing is kept."""
    seconds = []
    with transaction.atomic():
        for _ in range(2):
            start = time.process_time()
            function()
            seconds.append(time.process_time() - start)
        transaction.set_rollback(True)
    return seconds


def measure() -> dict[str, Any]:
    autodiscover_modules("jobs")
    visitors, found = routes.clients(Vertrag.objects.earliest("pk")), {}
    for role, names in PAGES.items():
        for name in names:
            view = visits.timed(visitors[role], reverse(name))
            found[f"{name} ({role})"] = [view["first"], view["repeated"]]
    for function in queue.PERIODIC:
        found[f"periodic: {function.__name__}"] = _run_periodic(function)
    return found

"""The contract and the accounts of the load test, and the check of what it left in the database."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.db import connection
from django.urls import reverse

from benchmarks.inside import contract
from billing.gleitung.models import Zeile
from contracts.aufmass.models import Messung
from contracts.mengen.models import Buchung
from contracts.vertrag.services.vertrag import add_member
from foundation.accounts.roles import Role
from foundation.documents.models import Job
from foundation.workflow.models import Vermerk
from tests.world import PASSWORD

READ = (
    *("overview", "vertrag:lv", "mengen:mengenbuch", "mengen:soll-ist", "mengen:nachweise"),
    *("gleitung:stand", "gleitung:meldungen", "rechnung:list", "rechnung:zahlungsblatt"),
)


def open_office(users: int) -> dict[str, Any]:
    """All work on one contract, so that all wait for the same lock."""
    if connection.introspection.table_names():
        raise SystemExit("The load test needs an empty database.")
    call_command("migrate", verbosity=0)
    world = contract.generate(500, months=6)
    Job.objects.all().delete()
    vertrag, people = world.vertrag, [("pruefung", world.pruefung), ("anordnung", world.anordnung)]
    for number in range(users - len(people)):
        kind, role, firma = [("bau", Role.BAUUEBERWACHUNG, None), ("an", Role.AUFTRAGNEHMER, world.firma)][
            number % 2
        ]
        people.append((kind, world.user(f"{role.label} {number}", firma=firma)))
        add_member(world.verwaltung, vertrag, people[-1][1], role)
    rechnung = vertrag.rechnungen.get(status="wartet_bau")
    return {
        "people": [(kind, user.email) for kind, user in people],
        "password": PASSWORD,
        "read": ["/", rechnung.get_absolute_url(), *(reverse(name, args=[vertrag.pk]) for name in READ)],
        "sheet": reverse("aufmass:new", args=[vertrag.pk]),
        "meldung": reverse("gleitung:new", args=[vertrag.pk]),
        "invoice": rechnung.get_absolute_url(),
        "ozs": list(vertrag.verzeichnis.values_list("position__oz", flat=True)),
        "before": {
            model.__name__: model.objects.latest("pk").pk for model in (Messung, Buchung, Zeile, Vermerk)
        },
    }


def _written(before: dict[str, int]) -> Iterator[tuple[str, ...]]:
    def since(model: Any) -> Any:
        return model.objects.filter(pk__gt=before[model.__name__])

    def whole(value: Decimal) -> str:
        return f"{value.normalize():f}"

    for line in since(Messung).select_related("blatt", "position"):
        yield "line", line.blatt.get_absolute_url(), line.position.oz, line.ansatz
    for row in since(Buchung).select_related("nachweis", "position"):
        yield "posting", row.nachweis.get_absolute_url(), row.position.oz, whole(row.menge)
    for row in since(Zeile).select_related("meldung"):
        yield "line", row.meldung.get_absolute_url(), row.oz, whole(row.menge)
    for each in since(Vermerk).exclude(content_hash="").select_related("user"):
        yield "signature", each.subject.get_absolute_url(), each.user.email


def audit(before: dict[str, int], acknowledged_file: str) -> dict[str, Any]:
    """Sets each row that was added against what the server acknowledged, one to a line of that file."""
    lines = Path(acknowledged_file).read_text().splitlines()
    acknowledged = Counter(tuple(line.split()) for line in lines)
    written = Counter(_written(before))
    return {
        "lost": list((acknowledged - written).elements()),
        "unacknowledged": list((written - acknowledged).elements()),
        "jobs": Counter(Job.objects.values_list("status", flat=True)),
        "failed": Job.objects.filter(status=Job.Status.FAILED).count(),
    }

"""Long pieces of work. Each function prepares one for a contract of so many positions and returns it."""

import gc
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest.mock import patch

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.db.models import Sum
from django.db.models.functions import Length
from django.urls import reverse
from django.utils import timezone

from benchmarks import gaeb
from benchmarks.inside import contract, open_work
from billing.rechnung.assemble import assemble
from billing.rechnung.models import Rechnung, Stand
from billing.revision.pruefakte.build import build
from contracts.vertrag.models import Vertrag
from foundation.months import Month
from tests.world import World, client_of

Work = Callable[[], int]
"""Returns how many rows it dealt with."""


def _upload(user: Any, vertrag: Vertrag, data: bytes, count: Callable[[], int], **answers: str) -> Work:
    """Upload, preview and confirm, as a browser does."""
    client = client_of(user)
    client.defaults["SERVER_NAME"] = "127.0.0.1"

    def work() -> int:
        file = {"file": SimpleUploadedFile("Datei", data)}
        preview = client.post(reverse("imports:vertrag", args=[vertrag.pk]), file)["Location"]
        assert client.get(preview).status_code == 200
        assert client.post(preview, answers).status_code == 302, "the file was refused"
        return count()

    return work


def lv(positions: int) -> Work:
    """Four times the contract's positions, in GAEB DA XML."""
    world = World(None)
    data = gaeb.generated(sections=max(positions * 4 // gaeb.PER_SECTION, 1))
    return _upload(world.verwaltung, world.vertrag, data, world.vertrag.positionen.count)


def monatsmeldung(positions: int) -> Work:
    world, last = World(contract.lv_of(positions)), Month.of(timezone.localdate())
    calendar, listed = list(last.plus(-36).through(last.plus(-1))), list(world.vertrag.positionen.all())[::10]
    contract.agree_clause(world, listed, calendar)
    rows = (f"{p.oz};{month};12,5;t;LS {p.pk}-{month.iso}\n" for month in calendar for p in listed)
    data = f"OZ;Monat;Menge;Einheit;Beleg\n{''.join(rows)}".encode()
    return _upload(world.an, world.vertrag, data, world.vertrag.meldezeilen.count)


def x31(positions: int) -> Work:
    world = World(contract.lv_of(positions))
    data = open_work.x31(world.vertrag.positionen.values_list("oz", flat=True))

    def count() -> int:
        return world.vertrag.berechnungen.get().zeilen.exclude(art="text").count()

    return _upload(world.an, world.vertrag, data, count, monat=str(Month.of(timezone.localdate())), ort="A")


def invoice(_positions: int) -> Work:
    def work() -> int:
        made = assemble(Rechnung.objects.get(status="wartet_bau"))
        assert made.content_hash and made.statement.gleitung and not made.blockers
        return len(made.statement.zeilen)

    return work


def pruefakte(_positions: int) -> Work:
    vertrag = Vertrag.objects.get()

    def work() -> int:
        assert build(vertrag, lambda _: None)
        return vertrag.buchungen.count()

    return work


def _megabytes(name: str) -> float:
    return int(re.findall(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def measure(name: str, positions: int, warm_up: bool) -> dict[str, float]:
    """`locked` is the longest transaction: for so long SQLite lets nobody else write."""
    if warm_up:
        globals()[name](20)()
    work, commit, begun, held = globals()[name](positions), connection.commit, [0.0], [0.0]

    def watched(execute: Any, sql: str, *rest: Any) -> Any:
        if sql.startswith("BEGIN"):
            begun.append(time.process_time())
        return execute(sql, *rest)

    def committed() -> None:
        commit()
        held.append(time.process_time() - begun[-1])

    gc.collect()
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before, start = _megabytes("VmRSS"), time.process_time()
    with connection.execute_wrapper(watched), patch.object(connection, "commit", committed):
        rows = work()
    seconds, peak = time.process_time() - start, _megabytes("VmHWM")
    return {"rows": rows, "seconds": seconds, "locked": max(held), "growth": peak - before, "peak": peak}


def migrate() -> None:
    call_command("migrate", verbosity=0)


def stored_statements() -> list[int]:
    """How many there are, and their bytes."""
    return [Stand.objects.count(), Stand.objects.aggregate(size=Sum(Length("daten")))["size"]]

"""Signed and posted Aufmaßblätter, inserted in bulk: the services would take many minutes for 50,000 lines."""

from collections.abc import Sequence
from decimal import Decimal
from random import Random
from typing import Any

from contracts.aufmass.models import Aufmassblatt, Mengenberechnung, Messung, Rechenzeile
from contracts.aufmass.working import Worked
from contracts.mengen import ledger
from contracts.mengen import services as records
from contracts.mengen.models import Posting
from contracts.vertrag.models import Position
from foundation.documents import store
from foundation.journal import services as journal
from foundation.months import Month
from foundation.workflow import services as workflow

LENGTH, WIDTH = Decimal("2.5"), Decimal("1.2")
QUANTITY = Decimal("3.000")
SCAN_BYTES = 50_000


def measurements(positions: Sequence[Position], start: int = 0) -> list[Messung]:
    """Every tenth line has stations; `start` keeps those of different sheets apart."""
    lines = [Messung(position=each, text="Achse 10", laenge=LENGTH, breite=WIDTH) for each in positions]
    for line in lines[::10]:
        line.von, line.bis = Decimal(start * 10), Decimal(start * 10 + 5)
    return lines


def post_sheet(world: Any, positions: Sequence[Position], month: Month, nummer: int) -> None:
    """The rows that entering, signing twice and confirming leave, with true hashes and a scan for a PDF."""
    head = {"datum": month.last_day, "monat": month, "ort": f"Bauteil {nummer}"}
    dritter = "Stadtwerke" if nummer % 20 == 1 else ""
    blatt = records.create(world.bau, world.vertrag, Aufmassblatt(dritter=dritter, **head))
    lines = measurements(positions, nummer)
    for nr, line in enumerate(lines, 1):
        line.blatt, line.nr = blatt, nr
    Messung.objects.bulk_create(lines)
    seen = blatt.content_hash()
    for user in (world.bau, world.an):
        workflow.take(user, blatt, records.WORKFLOW.step(user, blatt, "sign"), content_hash=seen)
    scan = store.save(world.bau, blatt, "Skizze.pdf", b"%PDF-" + Random(nummer).randbytes(SCAN_BYTES), "scan")
    journal.record(world.bau, blatt, f"{blatt}: Scan beigefügt.", sha256=scan.sha256)

    berechnung = Mengenberechnung.objects.create(vertrag=world.vertrag, nummer=nummer, blatt=blatt)
    same = {"berechnung": berechnung, "ergebnis": QUANTITY, "menge": QUANTITY, "ansatz": lines[0].product}
    worked = Rechenzeile.objects.bulk_create(
        Rechenzeile(nr=m.nr, adresse=str(m.nr), quelle=m, position=m.position, text=m.text, **same)
        for m in lines
    )
    berechnung.status = Mengenberechnung.Status.BESTAETIGT
    berechnung.save()
    seen = Worked(berechnung, worked).content_hash()
    workflow.note(world.bau, berechnung, "confirm", "bestätigt", role=records.AG, content_hash=seen)
    postings = (
        Posting(position, month.last_day, QUANTITY, line.key, f"Zeile {line.nr}, {berechnung}", dritter)
        for position, line in zip(positions, worked, strict=True)
    )
    ledger.post(world.bau, blatt, postings)

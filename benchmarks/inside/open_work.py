"""Something in every state that has a page of its own."""

from collections.abc import Sequence
from datetime import time
from decimal import Decimal
from typing import Any

from django.utils import timezone

from benchmarks.inside.sheets import measurements
from billing.rechnung.services import conditions
from billing.revision.services import write_note
from contracts.aufmass.reb import write_x31
from contracts.aufmass.rechenkern import Line
from contracts.mengen import services as nachweise
from contracts.vergabe.services import bidding
from contracts.vertrag.lv.model import Lv, LvPosition
from contracts.vertrag.models import Position
from contracts.vertrag.services import nachtrag
from foundation.imports import services as imports
from foundation.months import Month
from tests import invoices, records
from tests.contracts.stundenlohn import sheets as zettel
from tests.contracts.vergabe import tender as tenders
from tests.contracts.wiegeschein import tickets


def x31(ozs: Sequence[str], factor: int = 1) -> bytes:
    lines = [Line(oz, text="Achse 20", expression=f"{factor}*2,5*1,{n % 9}") for n, oz in enumerate(ozs)]
    return write_x31(lines, day=timezone.localdate())


def _records(world: Any, positions: Sequence[Position], lines_a_sheet: int) -> None:
    today = timezone.localdate()
    drafts = [
        records.draft(world, measurements(positions[:lines_a_sheet], start), Month.of(today))
        for start in (9000, 9001, 9002)
    ]
    nachweise.sign(world.bau, drafts[1], drafts[1].content_hash())
    records.sign(world, drafts[2])
    records.measure(world, {"01.0010": "10"}, Month.of(today))
    zettel.sign(world.bau, zettel.submit(world, datum=today))
    zettel.submit(world, ("Facharbeiter 2", 8), datum=today)
    zettel.draft(world, ("Facharbeiter 3", 8), datum=today, user=world.bau)
    loads = [{"datum": today, "uhrzeit": time(7, minute)} for minute in range(5)]
    tickets.enter(world, *loads)
    tickets.sign(world, day=today)
    tickets.enter(world, *loads, user=world.bau)
    upload = imports.receive(world.an, world.vertrag, "Mengen.x31", x31([p.oz for p in positions]))
    imports.confirm(upload, {"monat": Month.of(today), "ort": "Achse 20"})


def add(world: Any, positions: Sequence[Position], lines_a_sheet: int) -> None:
    """The contractor's X31 file, which is in check, has a line for each of these positions."""
    _records(world, positions, lines_a_sheet)
    today, vertrag = timezone.localdate(), world.vertrag
    for number in (1, 2):
        offer = nachtrag.offer(world.an, vertrag, titel="Mehraushub", angeboten_am=today)
        added = LvPosition(f"9{number}.0010", "Fels lösen", Decimal(10), "t", Decimal(90))
        nachtrag.add_positions(world.an, offer, Lv((added,)))
    nachtrag.move(world.verwaltung, offer, "refuse", "Im Hauptauftrag enthalten.")
    conditions.add_abzug(world.pruefung, vertrag, art="umlage", text="Baustrom", prozent=Decimal("0.3"))
    bond = {"art": "maengel", "buerge": "Bank, Nr. 1", "betrag": Decimal(1000), "erhalten_am": today}
    conditions.add_buergschaft(world.pruefung, vertrag, **bond)
    write_note(world.revision, vertrag, "Bitte die Mehrmengen erläutern.")
    invoices.draft(world)
    invoices.draft(world, user=world.pruefung)


def tender(world: Any, lv: Lv) -> None:
    vergabe = tenders.tender(world, lv)
    tenders.add_stoff(world, vergabe)
    for number in range(1, 4):
        preise = {p.oz: Decimal(40 + number + index % 13) for index, p in enumerate(lv.positionen)}
        bidding.save_angebot(world.verwaltung, vergabe, bieter=f"Bieter {number}", preise=preise)

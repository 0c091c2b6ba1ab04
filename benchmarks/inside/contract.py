"""A contract of any size, month by month: sheets, a Monatsmeldung, an invoice and its payment.

For every ten positions it has one entry in the Verzeichnis, a hundred ledger rows, and one clause row a month.
All but the sheets go through the services. No PDF is made.
"""

from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import Any
from unittest.mock import patch

from django.core.management import call_command
from django.db import transaction
from django.utils import timezone

from benchmarks.inside import open_work, sheets
from billing.gleitung.models import Eintrag, Zeile
from billing.gleitung.services import klausel, meldung
from billing.rechnung.assemble import assemble
from billing.rechnung.services import approval, claim
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.models import Position
from foundation.documents.models import Job
from foundation.months import Month
from tests import invoices
from tests.billing.gleitung import betonstahl
from tests.world import World

LINES_A_SHEET = 50
WEIGHED, HOURLY = "02.0020", "02.0030"
LONG_TEXT = "Boden der Homogenbereiche A bis C profilgerecht lösen, laden, fördern und einbauen. " * 6


def lv_of(positions: int) -> Lv:
    """Sections of up to a hundred positions. Some of the quantities will be exceeded."""
    per_section = min(100, positions // 2)
    rows = []
    for index in range(positions):
        section, number = divmod(index, per_section)
        oz, ordered = f"{section + 1:02}.{number * 10 + 10:04}", 110 if index % 10 == 0 else 19 + index % 7
        rows.append(
            LvPosition(
                oz,
                f"Leistung {index + 1}",
                Decimal(ordered),
                "h" if oz == HOURLY else "t",
                Decimal(4000 + index % 997) / 100,
                Art.STUNDENLOHN if oz == HOURLY else Art.NORMAL,
                oz.partition(".")[0],
                langtext=LONG_TEXT,
            )
        )
    names = dict.fromkeys(str(row.abschnitt) for row in rows)
    return Lv(tuple(rows), tuple(LvSection(name, f"Bauteil {name}") for name in names))


def agree_clause(world: Any, listed: list[Position], calendar: list[Month]) -> list[Eintrag]:
    versand, eroeffnung = calendar[0].plus(-2), calendar[0].plus(-1)
    months = list(versand.through(calendar[-1].plus(1)))
    reihen = [
        betonstahl.series(world, f"Index {n}", {m: 100 + i + n for i, m in enumerate(months)}, basis="2021")
        for n in range(max(len(listed) // 25, 1))
    ]
    klausel.set_terms(world.verwaltung, world.vertrag, versand=versand, eroeffnung=eroeffnung)
    return [
        klausel.add_eintrag(
            world.verwaltung,
            world.vertrag,
            position=position,
            stoff="Stahl",
            reihe=reihen[index % len(reihen)],
            basiswert_1=Decimal(30 + index % 11),
        )
        for index, position in enumerate(listed)
    ]


def _report(world: Any, entries: list[Eintrag], month: Month) -> Any:
    rows = [
        Zeile(eintrag=entry, monat=month, menge=sheets.QUANTITY, beleg=f"LS {month.iso}-{entry.nummer}")
        for entry in entries
    ]
    return meldung.submit(world.an, world.vertrag, rows)


def _bill(world: Any, month: Month, *, approve: bool) -> None:
    """Each statement is computed once here, where a user's steps compute it again and again."""
    draft = invoices.draft(world, stichtag=month.last_day, datum=month.last_day)
    claimed = assemble(draft)
    with patch.object(claim, "assemble", return_value=claimed):
        rechnung = claim.submit(world.an, draft, claimed.content_hash)
    if approve:
        checked = assemble(rechnung)
        with patch.object(approval, "assemble", return_value=checked):
            for user in (world.bau, world.pruefung, world.anordnung):
                rechnung = approval.certify(user, rechnung, checked.content_hash)
        invoices.pay(world, rechnung)


@transaction.atomic
def generate(positions: int, months: int = 36, lines_a_sheet: int = LINES_A_SHEET) -> Any:
    """The last invoice is in check. The last sheet has four lines for every ten positions."""
    last, lv = Month.of(timezone.localdate()).plus(-2), lv_of(positions)
    calendar = list(last.plus(1 - months).through(last))
    start = calendar[0].first_day
    world = World(lv, auftragsdatum=start, beginn=start, einbehalt_prozent=Decimal(5))
    stored = list(world.vertrag.positionen.defer("langtext"))
    listed = stored[::10]
    others = [p for index, p in enumerate(stored) if index % 10 and p.oz not in (WEIGHED, HOURLY)]
    entries, long_sheet = agree_clause(world, listed, calendar), others[-positions * 4 // 10 :]
    spread = positions * 10 - len(listed) * months - len(long_sheet)
    work, numbers = [others[row * len(others) // spread] for row in range(spread)], count(1)
    for index, month in enumerate(calendar):
        done = listed + work[index * spread // months : (index + 1) * spread // months]
        for first in range(0, len(done), lines_a_sheet):
            sheets.post_sheet(world, done[first : first + lines_a_sheet], month, next(numbers))
        if month == last:
            sheets.post_sheet(world, long_sheet, month, next(numbers))
        betonstahl.accept(world, _report(world, entries, month))
        _bill(world, month, approve=month != last)
    meldung.send_back(world.bau, _report(world, entries, last.plus(1)), "Bitte die Belege beifügen.")
    _report(world, entries, last.plus(1))
    open_work.add(world, long_sheet, lines_a_sheet)
    open_work.tender(world, replace(lv, positionen=tuple(replace(p, ep=None) for p in lv.positionen)))
    Job.objects.exclude(pk=Job.objects.earliest("pk").pk).delete()
    return world


def install(positions: int) -> None:
    call_command("migrate", verbosity=0)
    generate(positions)

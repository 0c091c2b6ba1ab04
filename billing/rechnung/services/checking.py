"""The checker's corrections. Each has a reason, and voids what was certified before it."""

from collections.abc import Mapping
from decimal import Decimal

from django.db import transaction

from billing.rechnung.lines import NOT_BILLABLE, ceiling_problem
from billing.rechnung.models import Klaerung, Korrektur, Rechnung
from billing.rechnung.models.rechnung import CUMULATIVE
from billing.rechnung.services.approval import void_outdated
from billing.rechnung.services.steps import CHECKERS
from contracts.mengen import ledger
from contracts.vertrag.models import Position
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.db.rows import next_version
from foundation.errors import Refusal
from foundation.german import number
from foundation.journal import services as journal
from foundation.money import ZERO


def require_in_check(rechnung: Rechnung) -> None:
    if not (rechnung.is_in_check and rechnung.art in CUMULATIVE):
        raise Refusal(
            f"{rechnung} hat den Stand „{rechnung.get_status_display()}“; hier gibt es nichts zu prüfen."
        )


def _open(user: User, rechnung: Rechnung, version: int | None) -> Rechnung:
    current = begin(user, rechnung, *CHECKERS)
    require_in_check(current)
    next_version(current, version)
    current.save(update_fields=["version"])
    return current


@transaction.atomic
def correct(
    user: User, rechnung: Rechnung, version: int | None, changes: Mapping[int, tuple[Decimal | None, str]]
) -> None:
    """Checked quantity and reason by the position's primary key; None goes back to the usual quantity."""
    current = _open(user, rechnung, version)
    positions = current.vertrag.positionen.filter(pk__in=changes).in_bulk()
    billable = set(current.vertrag.positionen.billable().filter(pk__in=changes).values_list("pk", flat=True))
    booked = ledger.sums(current.vertrag.buchungen.filter(position__in=changes, datum__lte=current.stichtag))
    before = {each.position_id: (each.menge, each.grund) for each in current.korrekturen.all()}
    for pk, (menge, grund) in changes.items():
        if pk not in positions:
            raise Refusal("Eine Position gehört nicht mehr zum LV. Bitte öffnen Sie die Seite neu.")
        position, row = positions[pk], current.korrekturen.filter(position=pk)
        if menge is None:
            if grund.strip() and (pk not in before or grund != before[pk][1]):
                raise Refusal(f"OZ {position.oz}: Zu diesem Grund fehlt die Menge.", field=f"menge_{pk}")
            if pk in before:
                row.delete()
                journal.record(user, current, f"{current}, OZ {position.oz}: Korrektur zurückgenommen.")
        elif before.get(pk) != (menge, grund):
            problem = ceiling_problem(current, position, menge, booked.get(pk, ZERO))
            if problem or pk not in billable:
                raise Refusal(problem or f"OZ {position.oz} ist {NOT_BILLABLE}.", field=f"menge_{pk}")
            if not grund.strip():
                raise Refusal("Jede Korrektur braucht einen Grund.", field=f"grund_{pk}")
            row.delete()
            Korrektur.objects.create(rechnung=current, position=position, menge=menge, grund=grund)
            text = f"{current}, OZ {position.oz}: geprüfte Menge {number(menge)} {position.einheit}. Grund: {grund}"
            journal.record(user, current, text)
    void_outdated(current.vertrag)


@transaction.atomic
def clarify(
    user: User, rechnung: Rechnung, version: int | None, decisions: Mapping[int, tuple[Position | None, str]]
) -> None:
    """Position and reason by the primary key of a line that matched none; without a position it is struck out."""
    current = _open(user, rechnung, version)
    for zeile in current.zeilen.filter(position=None, pk__in=decisions):
        position, grund = decisions[zeile.pk]
        if position and position.vertrag_id != current.vertrag_id:
            raise Refusal(f"OZ {position.oz} gehört nicht zu diesem Vertrag.", field=f"position_{zeile.pk}")
        if position and not grund.strip():
            raise Refusal("Jede Zuordnung braucht einen Grund.", field=f"grund_{zeile.pk}")
        earlier = Klaerung.objects.filter(zeile=zeile)
        if not grund.strip():
            if earlier.delete()[0]:
                journal.record(
                    user, current, f"{current}: Entscheidung zu Zeile „{zeile.text}“ zurückgenommen."
                )
        elif not earlier.filter(position=position, grund=grund).exists():
            earlier.delete()
            Klaerung.objects.create(rechnung=current, zeile=zeile, position=position, grund=grund)
            verdict = f"OZ {position.oz} zugeordnet" if position else "gestrichen"
            journal.record(user, current, f"{current}: Zeile „{zeile.text}“ {verdict}. Grund: {grund}")
    void_outdated(current.vertrag)

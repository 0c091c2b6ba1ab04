"""Entering a sheet. Signing, returning and discarding are those of every record."""

from collections.abc import Sequence
from typing import TypeVar

from django.db import transaction

from contracts.aufmass.checks import Sheet, check_head, check_lines
from contracts.aufmass.models import Aufmassblatt, Messung, Sollblatt
from contracts.mengen import services as records
from contracts.vertrag.models import Vertrag
from foundation.accounts.models import User
from foundation.errors import Refusal

B = TypeVar("B", Aufmassblatt, Sollblatt)


def require_typed(blatt: Sheet) -> None:
    if getattr(blatt, "aus_datei", False):
        raise Refusal(f"{blatt} stammt aus einer Datei. Verwerfen Sie es, um die Prüfung zu ändern.")


def _set_lines(blatt: Sheet, lines: Sequence[Messung]) -> None:
    for nr, line in enumerate(lines, start=1):
        line.pk, line.blatt, line.nr = None, blatt, nr
    check_head(blatt)
    check_lines(blatt, lines)
    blatt.messungen.all().delete()
    Messung.objects.bulk_create(lines)


@transaction.atomic
def create_blatt(user: User, vertrag: Vertrag, draft: B, lines: Sequence[Messung]) -> B:
    blatt = records.create(user, vertrag, draft)
    _set_lines(blatt, lines)
    return blatt


@transaction.atomic
def change_blatt(user: User, blatt: B, version: int | None, lines: Sequence[Messung], **fields: object) -> B:
    blatt = records.change(user, blatt, version, **fields)
    require_typed(blatt)
    _set_lines(blatt, lines)
    return blatt

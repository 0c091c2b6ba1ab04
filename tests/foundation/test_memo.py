from datetime import timedelta
from decimal import Decimal as D

import pytest
from django.utils import timezone

from contracts.vertrag.models import Position, Vertrag
from foundation.db.rows import insert
from foundation.journal import services as journal
from foundation.journal.memo import remembered


@pytest.fixture
def title():
    return remembered(lambda vertrag: vertrag.bezeichnung)


def rename(vertrag):
    """Behind the journal's back."""
    Vertrag.objects.filter(pk=vertrag.pk).update(bezeichnung="Tunnel")


@pytest.mark.parametrize("akte", ["vertrag", "behoerde"])
def test_a_memo_lasts_until_a_journal_grows_and_then_reads_the_row_afresh(world, title, akte):
    title(world.vertrag)
    rename(world.vertrag)
    assert title(world.vertrag) == "Brücke"

    journal.record(None, getattr(world, akte), "Geändert.")

    assert title(world.vertrag) == "Tunnel"


def test_a_memo_ends_with_the_day(world, title, monkeypatch):
    title(world.vertrag)
    rename(world.vertrag)
    tomorrow = timezone.localdate() + timedelta(days=1)
    monkeypatch.setattr(timezone, "localdate", lambda: tomorrow)

    assert title(world.vertrag) == "Tunnel"


def test_insert_stores_what_saving_stores(world):
    values = {"vertrag": world.vertrag, "kurztext": "100 % 'Stahl'", "ep": D("123456789012.345")}
    values |= {"zuschlag_basis": ["01.0010"], "abgerufen_am": timezone.localdate(), "in_summe": False}
    Position.objects.create(oz="9.1", **values)

    insert([Position(oz="9.2", **values)])

    saved, inserted = (Position.objects.values().get(oz=oz) | {"id": 0, "oz": ""} for oz in ("9.1", "9.2"))
    assert inserted == saved

"""The Mengenbuch, whole and for one position."""

import django_tables2 as tables
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse

from contracts.mengen import ledger
from contracts.vertrag.models import Position, Vertrag
from foundation.accounts.access import find
from foundation.journal.memo import remembered
from foundation.web.lists import NumberColumn, Table, list_page

EMPTY = "Noch nichts gebucht. Mengen kommen aus Nachweisen, die beide Seiten unterzeichnet haben."
_shares = remembered(ledger.third_party_shares)


class PositionLedgerTable(Table):
    monat = tables.Column("Monat")
    datum = tables.Column("Leistung vom")
    menge = NumberColumn("Menge")
    einheit = tables.Column("Einheit", accessor="position__einheit", orderable=False)
    nachweis = tables.Column("Nachweis", linkify=True)
    text = tables.Column("Text", orderable=False)
    dritter = tables.Column("Dritter")
    gebucht_am = tables.Column("gebucht am")


class LedgerTable(PositionLedgerTable):
    position = tables.Column(
        "OZ",
        accessor="position__oz",
        linkify=lambda record: record.position.get_absolute_url(),
        order_by="position__sort_key",
    )
    kurztext = tables.Column("Kurztext", accessor="position__kurztext", orderable=False)

    class Meta(Table.Meta):
        sequence = ("position", "kurztext", "...")


def mengenbuch(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    return list_page(
        request,
        LedgerTable,
        vertrag.buchungen.select_related("position", "nachweis").defer("position__langtext").order_by("-pk"),
        title="Mengenbuch",
        empty=EMPTY,
        search=["position__oz", "position__kurztext", "text", "dritter"],
        template="mengen/mengenbuch.html",
        dritte=_shares(vertrag),
        vertrag=vertrag,
    )


def position(request: HttpRequest, position_id: int) -> HttpResponseBase:
    shown = find(request, Position, position_id)
    return list_page(
        request,
        PositionLedgerTable,
        shown.buchungen.select_related("position", "nachweis"),
        title=f"OZ {shown.oz}",
        empty=EMPTY,
        template="mengen/position.html",
        vertrag=shown.vertrag,
        position=shown,
        gebucht=ledger.sums(shown.buchungen.all()).get(shown.pk, 0),
        section=reverse("mengen:mengenbuch", args=[shown.vertrag_id]),
    )

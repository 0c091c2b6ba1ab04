"""The payment sheet of a contract, and the costs across contracts."""

from typing import Any

import django_tables2 as tables
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import reverse

from billing.rechnung import flags
from billing.rechnung.berechnung.model import SICHERHEIT, security_label
from billing.rechnung.konto import Konto, Row, konten, konto
from billing.rechnung.models import Abnahme
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.german import euro
from foundation.money import ZERO, total
from foundation.web.lists import EuroColumn, Table, list_page, searched


class SummedColumn(EuroColumn):
    def render_footer(self, bound_column: Any, table: tables.Table) -> str:
        return euro(total(row[bound_column.name] for row in table.data))


class SheetTable(Table):
    rechnung = tables.Column("Rechnung", linkify=True, footer="Summe")
    faellig = SummedColumn("Angeordnet")
    ueberweisung = SummedColumn("Überwiesen")
    skonto = SummedColumn("Skonto")
    bauabzugsteuer = SummedColumn("Bauabzugsteuer")
    offen = SummedColumn("Offen")
    hinweis = tables.Column("Hinweis")

    class Meta(Table.Meta):
        orderable = False


def _sheet_row(row: Row) -> dict[str, Any]:
    parts = ("ueberweisung", "skonto", "bauabzugsteuer")
    return {
        "rechnung": row.rechnung,
        "faellig": row.faellig,
        "offen": row.offen,
        "hinweis": f"verrechnet in {row.taken_over_by}" if row.taken_over_by and row.saldo else "",
        **{name: total(getattr(zahlung, name) for zahlung in row.zahlungen) for name in parts},
    }


def zahlungsblatt(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag, internal = find(request, Vertrag, vertrag_id), not user_of(request).is_contractor
    account, abzuege = konto(vertrag), list(vertrag.abzuege.all())
    labels = {SICHERHEIT: security_label(schluss=bool(account.schluss))}
    labels |= {str(abzug.pk): str(abzug) for abzug in abzuege}
    return list_page(
        request,
        SheetTable,
        [_sheet_row(row) for row in account.rows],
        title="Zahlungen",
        empty="Noch ist keine Rechnung angeordnet.",
        template="rechnung/zahlungsblatt.html",
        vertrag=vertrag,
        account=account,
        flags=list(flags.about_money(vertrag, account)) if internal else [],
        retained=[(key, labels[key], amount) for key, amount in account.retained.items()],
        abzuege=abzuege if internal else [],
        buergschaften=vertrag.buergschaften.select_related("document"),
        abnahme=Abnahme.objects.filter(vertrag=vertrag).first(),
        freistellungen=vertrag.firma.freistellungen.select_related("document"),
    )


class CostTable(Table):
    vertrag = tables.Column(
        "Vertrag",
        order_by="nummer",
        footer="Summe",
        linkify=lambda value: reverse("rechnung:zahlungsblatt", args=[value.pk]),
    )
    firma = tables.Column("Auftragnehmer")
    auftrag = SummedColumn("Auftrag netto")
    leistung = SummedColumn("Leistung netto")
    gleitung = SummedColumn("Gleitung netto")
    brutto = SummedColumn("Abgerechnet brutto")
    einbehalten = SummedColumn("Einbehalten")
    beglichen = SummedColumn("Beglichen")
    offen = SummedColumn("Offen")


def _cost_row(vertrag: Vertrag, account: Konto) -> dict[str, Any]:
    last = account.last.result if account.last else None
    return {
        "vertrag": vertrag,
        "nummer": vertrag.nummer,
        "firma": vertrag.firma.name,
        "auftrag": vertrag.auftragssumme,
        **{name: getattr(last, name, ZERO) for name in ("leistung", "gleitung", "brutto")},
        **{name: getattr(account, name) for name in ("einbehalten", "beglichen", "offen")},
    }


def kosten(request: HttpRequest) -> HttpResponseBase:
    user = user_of(request)
    if user.is_contractor:
        raise PermissionDenied("Die Kostenübersicht ist der Behörde vorbehalten.")
    search = ["nummer", "bezeichnung", "firma__name"]
    vertraege = searched(
        Vertrag.objects.visible_to(user).select_related("firma"), search, request.GET.get("q", "")
    )
    accounts = konten(vertraege)
    rows = [_cost_row(vertrag, accounts[vertrag.pk]) for vertrag in vertraege]
    empty = "Noch kein Vertrag. Die Verwaltung legt Verträge an und bestimmt die Beteiligten."
    return list_page(request, CostTable, rows, title="Kostenübersicht", empty=empty, search=search)

"""Search across the authority's contracts."""

from collections import Counter
from typing import Any

import django_filters
import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from billing.rechnung.models import Rechnung
from billing.revision.flagged import shown_flags
from billing.revision.views.common import audited
from contracts.mengen.models import Nachweis
from contracts.mengen.views.nachweis import NachweisFilter
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import user_of
from foundation.accounts.models import Firma
from foundation.tabular.export import ListSheet, workbook
from foundation.web.lists import AmountFilter, DayFilter, EuroColumn, Table, list_page, searched
from foundation.web.pages import download

TEMPLATE = "revision/list.html"
CONTRACTS_A_PAGE = 10
"""Flags are computed, not stored, so a page works through only so many contracts."""

_VERTRAG_FIELDS = ["nummer", "bezeichnung", "baustelle", "firma__name"]
_OF_VERTRAG = [f"vertrag__{name}" for name in _VERTRAG_FIELDS]


def _firms(request: HttpRequest) -> QuerySet[Firma]:
    return Firma.objects.visible_to(user_of(request))


def _akte_url(record: Vertrag) -> str:
    return reverse("revision:akte", args=[record.pk])


class VertragTable(Table):
    nummer = tables.Column("Vertrag", linkify=_akte_url)
    bezeichnung = tables.Column("Bezeichnung")
    firma = tables.Column("Auftragnehmer", order_by="firma__name")
    auftragsdatum = tables.Column("Auftrag vom")
    auftragssumme = EuroColumn("Auftragssumme netto")


class VertragFilter(django_filters.FilterSet):
    firma = django_filters.ModelChoiceFilter(label="Auftragnehmer", queryset=_firms)
    von = DayFilter("auftragsdatum", "gte", label="Auftrag ab")
    bis = DayFilter("auftragsdatum", "lte", label="Auftrag bis")
    ab = AmountFilter("auftragssumme", "gte", label="Summe ab €")
    hoechstens = AmountFilter("auftragssumme", "lte", label="Summe bis €")


class InVertragTable(Table):
    vertrag = tables.Column("Vertrag", accessor="vertrag__nummer")
    firma = tables.Column("Auftragnehmer", accessor="vertrag__firma__name")
    datum = tables.Column("Datum")
    status = tables.Column("Stand")


class InVertragFilter(django_filters.FilterSet):
    firma = django_filters.ModelChoiceFilter("vertrag__firma", label="Auftragnehmer", queryset=_firms)
    von = DayFilter("datum", "gte", label="Datum ab")
    bis = DayFilter("datum", "lte", label="Datum bis")


class RechnungTable(InVertragTable):
    nummer = tables.Column("Rechnung", linkify=True)
    faellig = EuroColumn("fällig")
    zahlbetrag = EuroColumn("Zahlbetrag")

    class Meta(Table.Meta):
        sequence = ("nummer", "...")

    def render_nummer(self, record: Rechnung) -> str:
        return str(record)

    def render_status(self, value: str, record: Any) -> str:
        return f"{value}, storniert" if record.cancelled else value


class RechnungFilter(InVertragFilter):
    art = django_filters.ChoiceFilter(label="Art", choices=Rechnung.Art.choices)
    status = django_filters.ChoiceFilter(label="Stand", choices=Rechnung.Status.choices)
    ab = AmountFilter("zahlbetrag", "gte", label="Zahlbetrag ab €")
    hoechstens = AmountFilter("zahlbetrag", "lte", label="Zahlbetrag bis €")


class RecordTable(InVertragTable):
    nummer = tables.Column("Nachweis", linkify=True, order_by=("art", "nummer"))
    ort = tables.Column("Ort")

    class Meta(Table.Meta):
        sequence = ("nummer", "...")

    def render_nummer(self, record: Nachweis) -> str:
        return str(record)


class RecordFilter(InVertragFilter, NachweisFilter):
    pass


def vertraege(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        VertragTable,
        audited(request).select_related("firma"),
        title="Verträge der Behörde",
        empty="Es gibt noch keinen Vertrag. Die Verwaltung legt ihn unter „Verträge“ an.",
        search=_VERTRAG_FIELDS,
        filters=VertragFilter,
        template=TEMPLATE,
    )


def rechnungen(request: HttpRequest) -> HttpResponseBase:
    rows = Rechnung.objects.filter(vertrag__in=audited(request)).select_related("vertrag__firma")
    cancelled = Exists(Rechnung.objects.approved().filter(storniert=OuterRef("pk")))
    return list_page(
        request,
        RechnungTable,
        rows.annotate(cancelled=cancelled).defer("summen").order_by("-datum", "-pk"),
        title="Rechnungen aller Verträge",
        empty="Noch ist in keinem Vertrag eine Rechnung erfasst.",
        search=["nummer", "bemerkung", *_OF_VERTRAG],
        filters=RechnungFilter,
        template=TEMPLATE,
        intro="Einen Betrag hat eine Rechnung hier, sobald sie fachtechnisch bescheinigt ist.",
    )


def nachweise(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        RecordTable,
        Nachweis.objects.filter(vertrag__in=audited(request)).select_related("vertrag__firma"),
        title="Nachweise aller Verträge",
        empty="Noch ist in keinem Vertrag ein Nachweis erfasst.",
        search=["nummer", "ort", "bemerkung", *_OF_VERTRAG],
        filters=RecordFilter,
        template=TEMPLATE,
    )


@require_safe
def flags(request: HttpRequest) -> HttpResponseBase:
    query = request.GET.get("q", "")
    matching = searched(audited(request).select_related("firma"), _VERTRAG_FIELDS, query)
    page = Paginator(matching, CONTRACTS_A_PAGE).get_page(request.GET.get("page"))
    found = {vertrag: shown_flags(vertrag) for vertrag in page}
    if request.GET.get("export") == "xlsx":
        title = f"Auffälligkeiten, Verträge {page.start_index()} bis {page.end_index()} von {page.paginator.count}"
        rows = [(v.nummer, v.firma.name, flag.kind, flag.text) for v, each in found.items() for flag in each]
        sheet = ListSheet(title, ["Vertrag", "Auftragnehmer", "Art", "Befund"], rows, "Auffälligkeiten")
        return download(f"{title}.xlsx", workbook([sheet]))
    counted = [
        (vertrag, Counter(flag.kind for flag in each).most_common()) for vertrag, each in found.items()
    ]
    context = {"title": "Auffälligkeiten aller Verträge", "page": page, "counted": counted, "query": query}
    return render(request, "revision/all_flags.html", context)

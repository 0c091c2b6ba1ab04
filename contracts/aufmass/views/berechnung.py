"""The list of Mengenberechnungen, and reading, confirming and correcting one."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from contracts.aufmass import flags
from contracts.aufmass.models import Mengenberechnung
from contracts.aufmass.rechenkern import Kind
from contracts.aufmass.services import berechnung as services
from contracts.aufmass.working import Total, Worked
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.documents import queue
from foundation.journal.memo import remembered
from foundation.web.lists import Table, list_page
from foundation.web.notices import Flag
from foundation.web.pages import form_page, posted
from foundation.workflow import services as workflow
from foundation.workflow.forms import ReasonForm, SignForm

S = Mengenberechnung.Status
LINES_A_PAGE = 200
MOST_FLAGS = 20


class BerechnungTable(Table):
    nummer = tables.Column("Mengenberechnung", linkify=lambda record: record.get_absolute_url())
    blatt = tables.Column("Grundlage", empty_values=(), orderable=False)
    ort = tables.Column("Ort", empty_values=(), orderable=False)
    status = tables.Column("Stand")

    def render_nummer(self, record: Mengenberechnung) -> str:
        return str(record)

    def render_blatt(self, record: Mengenberechnung) -> str:
        return str(record.datei or record.blatt)

    def render_ort(self, record: Mengenberechnung) -> str:
        return record.blatt.ort if record.blatt else record.ort

    def render_status(self, record: Mengenberechnung) -> str:
        newer = [row for row in record.ersatz.all() if row.is_confirmed]
        return f"berichtigt durch Nr. {newer[0].nummer}" if newer else record.get_status_display()


class BerechnungFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label="Stand", choices=S.choices)


def index(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    rows = Mengenberechnung.objects.visible_to(user_of(request)).filter(vertrag=vertrag)
    return list_page(
        request,
        BerechnungTable,
        rows.select_related("blatt", "datei").prefetch_related("ersatz"),
        title="Mengenberechnungen",
        empty="Noch keine. Sie entsteht, sobald ein Aufmaßblatt unterzeichnet oder eine Datei hochgeladen ist.",
        search=["nummer", "ort", "blatt__ort", "datei__name"],
        filters=BerechnungFilter,
        template="aufmass/berechnungen.html",
        vertrag=vertrag,
    )


def frame(berechnung: Mengenberechnung) -> dict[str, Any]:
    section = reverse("aufmass:berechnungen", args=[berechnung.vertrag_id])
    return {"vertrag": berechnung.vertrag, "berechnung": berechnung, "section": section}


def _flags(worked: Worked) -> list[Flag]:
    found = list(flags.of_lines(worked.lines))[:MOST_FLAGS]
    if (blatt := worked.berechnung.blatt) and worked.berechnung.status == S.ENTWURF:
        cited = {line.quelle_id for line in worked.lines if line.art != Kind.TEXT}
        if unused := [str(line.nr) for line in blatt.messungen.valid() if line.pk not in cited]:
            found.append(Flag("Nicht verwendet", f"{blatt}, Zeile {', '.join(unused)}."))
        found += blatt.specific.flags()
    return found


@remembered
def worked_out(berechnung: Mengenberechnung) -> tuple[Worked, list[Total], list[Flag]]:
    worked = Worked.of(berechnung)
    return worked, worked.totals, _flags(worked)


@require_safe
def detail(request: HttpRequest, berechnung_id: int) -> HttpResponse:
    user, berechnung = user_of(request), find(request, Mengenberechnung, berechnung_id)
    page = frame(berechnung) | {
        "title": str(berechnung),
        "corrected_by": berechnung.corrected_by,
        "vermerke": workflow.history(berechnung),
        "jobs": queue.of(berechnung),
        "acts": services.AG in berechnung.roles_of(user),
        "discardable": services.may_discard(berechnung) and berechnung.status != S.WARTET,
    }
    # A check that is under way is the authority's draft.
    if not (user.is_contractor and berechnung.status == S.PRUEFUNG):
        worked, totals, found = worked_out(berechnung)
        lines = Paginator(worked.lines, LINES_A_PAGE).get_page(request.GET.get("page"))
        shown = {line.target for line in lines}
        page |= {
            "lines": lines,
            "totals": [each for each in totals if each.position in shown],
            "flags": found,
        }
    return render(request, "aufmass/berechnung.html", page)


def confirm(request: HttpRequest, berechnung_id: int) -> HttpResponse:
    berechnung = find(request, Mengenberechnung, berechnung_id, services.AG)
    services.require_status(berechnung, S.ENTWURF)
    worked = Worked.of(berechnung)
    return form_page(
        request,
        SignForm(request, worked.content_hash()),
        lambda data: services.confirm(user_of(request), berechnung, data["seen"]),
        title=f"{berechnung} prüfen und bestätigen",
        button="Bestätigen und buchen",
        cancel=berechnung,
        success=f"{berechnung} ist bestätigt und gebucht.",
        template="aufmass/confirm.html",
        lines=worked.lines,
        totals=worked.totals,
        flags=_flags(worked),
        **frame(berechnung),
    )


_WITH_REASON = {
    "berichtigen": (
        services.correct,
        "Sie erhalten eine Kopie zum Ändern. Wenn Sie diese bestätigen, werden die bisherigen Buchungen "
        "storniert und die neuen gebucht. Ist ein Maß falsch, ersetzen Sie stattdessen das Aufmaßblatt.",
    ),
    "verwerfen": (services.discard, "Sie bleibt mit ihrer Nummer lesbar und bucht nichts."),
}


def with_reason(request: HttpRequest, berechnung_id: int, verb: str) -> HttpResponse:
    berechnung = find(request, Mengenberechnung, berechnung_id, services.AG)
    service, intro = _WITH_REASON[verb]
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda data: service(user_of(request), berechnung, data["reason"]),
        title=f"{berechnung} {verb}",
        intro=intro,
        button=verb.capitalize(),
        cancel=berechnung,
        **frame(berechnung),
    )

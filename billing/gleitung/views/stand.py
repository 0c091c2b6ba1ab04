"""The current standing: totals, charts, forecast and the workbook."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from billing.gleitung import spreadsheets, standing
from billing.gleitung.agreement import Agreement
from billing.gleitung.forms.klausel import ForecastForm
from billing.gleitung.klausel import Result
from billing.gleitung.klausel.explain import total_steps
from billing.gleitung.models import Eintrag, Zeile
from billing.gleitung.views.frame import under
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find
from foundation.errors import Refusal
from foundation.journal.memo import remembered
from foundation.money import total
from foundation.web.lists import PAGE_SIZE
from foundation.web.pages import form_methods, show_refusal


def _forecast(request: HttpRequest, agreement: Agreement, result: Result) -> dict[str, Any]:
    form = ForecastForm(request.GET if "change_percent" in request.GET else None)
    if form.is_valid():
        try:
            found = standing.outlook(agreement, result, form.cleaned_data["change_percent"])
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            return {"form": form, "forecast": found, "at_end": {"totals": total_steps(found.at_end)}}
    return {"form": form}


def _entries(agreement: Agreement, result: Result) -> list[dict[str, Any]]:
    by_entry = result.rows_by_entry()
    return [
        {
            "eintrag": entry,
            "basiswert": result.bases[entry.key].basiswert,
            "menge": total(line.counted for line in by_entry[entry.key]),
            "open": sum(line.open for line in by_entry[entry.key]),
            "betrag": total(line.betrag for line in by_entry[entry.key] if line.betrag),
        }
        for entry in agreement.entries
    ]


@remembered
def _standing(vertrag: Vertrag) -> dict[str, Any]:
    agreement = standing.required(vertrag)
    result = standing.today(agreement)
    return {
        "agreement": agreement,
        "result": result,
        "booked": standing.within(agreement, result, standing.booked(agreement)),
        "explanation": standing.explain_part(result, lambda _: False),
        "entries": _entries(agreement, result),
    }


@require_safe
def index(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id)
    if not vertrag.verzeichnis.exists():
        return redirect("gleitung:klausel", vertrag.pk)
    page = {"title": "Stand der Gleitung", **under("klausel", vertrag)}
    try:
        page |= _standing(vertrag)
    except Refusal as refusal:
        return render(request, "gleitung/stand.html", page | {"faults": refusal.messages})
    page["page"] = Paginator(page["entries"], PAGE_SIZE).get_page(request.GET.get("page"))
    return render(
        request, "gleitung/stand.html", page | _forecast(request, page["agreement"], page["result"])
    )


def _svg(data: bytes) -> HttpResponse:
    """A chart brings its own style sheet, and may load and run nothing."""
    policy = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'"
    headers = {"Content-Security-Policy": policy, "Cache-Control": "private, no-store"}
    return HttpResponse(data, content_type="image/svg+xml", headers=headers)


@require_safe
def saldo_chart(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    from billing.gleitung.klausel import charts

    return _svg(charts.saldo_chart(_standing(find(request, Vertrag, vertrag_id))["result"]))


@require_safe
def price_chart(request: HttpRequest, eintrag_id: int) -> HttpResponse:
    from billing.gleitung.klausel import charts

    entry = find(request, Eintrag, eintrag_id)
    return _svg(charts.price_chart(standing.of_entry(standing.required(entry.vertrag), entry.pk), entry.key))


@form_methods
def export(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    rows = Zeile.objects.filter(vertrag=vertrag).standing().count()
    back, section = (reverse(f"gleitung:{name}", args=[vertrag.pk]) for name in ("stand", "klausel"))
    return spreadsheets.CALCULATION.respond(request, vertrag, rows, back=back, section=section)

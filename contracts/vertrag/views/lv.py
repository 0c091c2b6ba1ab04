"""The LV as a page."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from contracts.vertrag import listing, sums
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.notes import naming
from contracts.vertrag.lv.sums import LvSum
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find

PAGE_SIZE = 100


def lines_page(request: HttpRequest, vertrag: Vertrag, lv: Lv, summed: LvSum) -> dict[str, Any]:
    query = request.GET.get("q", "")
    found = [line for line in listing.lines(lv, summed) if listing.matches(line.entry.oz, line.text, query)]
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    return {
        "vertrag": vertrag,
        "lv": lv,
        "query": query,
        "page": page,
        "lines": listing.with_rows(vertrag, list(page)),
        "net": summed.net,
        "unpriced": naming("Ohne Preis", list(summed.ohne_preis)) if summed.ohne_preis else "",
    }


@require_safe
def show(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    leistung = sums.leistung(vertrag)
    main, summed = leistung.parts[0]
    context = {
        "title": "Leistungsverzeichnis",
        "leistung": leistung,
        "adjustments": summed.adjustments,
        "positions_sum": sum(summed.positionen.values()),
    }
    return render(request, "vertrag/lv.html", lines_page(request, vertrag, main.lv, summed) | context)

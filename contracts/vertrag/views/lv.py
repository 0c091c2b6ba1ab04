"""The LV as a page."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from contracts.vertrag import listing, sums
from contracts.vertrag.lv.export import lv_workbook
from contracts.vertrag.lv.leistung import Leistung
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.notes import naming
from contracts.vertrag.lv.sums import LvSum
from contracts.vertrag.models import Nachtrag, Vertrag
from contracts.vertrag.services.abruf import CALLING
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.journal.memo import remembered
from foundation.web.pages import download

PAGE_SIZE = 100


def frame(vertrag: Vertrag, nachtrag: Nachtrag | None = None) -> dict[str, Any]:
    """The menu and the way back for a page below the LV or below a Nachtrag."""
    section = reverse("vertrag:nachtraege" if nachtrag else "vertrag:lv", args=[vertrag.pk])
    return {"vertrag": vertrag, "section": section, "cancel": nachtrag or section}


def lines_page(
    request: HttpRequest, vertrag: Vertrag, lv: Lv, summed: LvSum, every: list[listing.Line] | None = None
) -> dict[str, Any]:
    """The context of `vertrag/_browse.html`. `every` are the LV's lines, where the caller has them."""
    query, only_on_call = request.GET.get("q", ""), request.GET.get("nur") == "abruf"
    every, roles = every or listing.lines(lv, summed), vertrag.roles_of(user_of(request))
    on_call = [line for line in every if line.is_on_call]
    found = [
        ln for ln in (on_call if only_on_call else every) if listing.matches(ln.entry.oz, ln.text, query)
    ]
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    unpriced = list(summed.ohne_preis) if summed.net is not None else []
    return {
        "vertrag": vertrag,
        "lv": lv,
        "query": query,
        "only_on_call": only_on_call,
        "has_on_call": bool(on_call),
        "selectable": Role.VERWALTUNG in roles or bool(on_call and roles & set(CALLING)),
        "page": page,
        "lines": listing.with_rows(vertrag, list(page)),
        "net": summed.net,
        "unpriced": naming("Ohne Preis", unpriced) if unpriced else "",
    }


@remembered
def _summed(vertrag: Vertrag) -> tuple[Leistung, list[listing.Line]]:
    leistung = sums.leistung(vertrag)
    main, summed = leistung.parts[0]
    return leistung, listing.lines(main.lv, summed)


@require_safe
def show(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    if request.GET.get("export") == "xlsx":
        book = lv_workbook(f"Leistungsverzeichnis {vertrag}", sums.hauptauftrag(vertrag, texts=True))
        return download(f"LV {vertrag.nummer}.xlsx", book)
    leistung, every = _summed(vertrag)
    main, summed = leistung.parts[0]
    context = {
        "title": "Leistungsverzeichnis",
        "leistung": leistung,
        "adjustments": summed.adjustments,
        "positions_sum": sum(summed.positionen.values()),
    }
    return render(request, "vertrag/lv.html", lines_page(request, vertrag, main.lv, summed, every) | context)

"""The two pages that draw on every app: the work list and a contract's overview."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from billing.rechnung.konto import konto
from billing.rechnung.models.rechnung import IN_CHECK
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.money import round_half_up
from stoffpreis import worklist


@require_safe
def start(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    vertraege = Vertrag.objects.visible_to(user)
    page = Paginator(worklist.items(user, vertraege), 50).get_page(request.GET.get("page"))
    context = {"title": "Meine Aufgaben", "items": page, "today": timezone.localdate()}
    return render(request, "start.html", context | {"vertraege": vertraege.select_related("firma")[:12]})


@require_safe
def overview(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id)
    items = worklist.items(user_of(request), Vertrag.objects.filter(pk=vertrag.pk))
    account = konto(vertrag)
    billed = account.last.result if account.last else None
    ordered = vertrag.auftragssumme
    context = {
        "title": "Übersicht",
        "vertrag": vertrag,
        "items": items[:10],
        "more_items": len(items[10:]),
        "today": timezone.localdate(),
        "account": account,
        "billed": billed,
        "progress": round_half_up(billed.leistung * 100 / ordered, 0) if billed and ordered else 0,
        "in_check": vertrag.rechnungen.visible_to(user_of(request)).filter(status__in=IN_CHECK),
        "has_lv": vertrag.positionen.exists(),
        "has_quantities": vertrag.buchungen.exists(),
    }
    return render(request, "overview.html", context)

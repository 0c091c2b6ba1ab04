"""The two pages that draw on every app: the work list and a contract's overview."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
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
    context = {"title": "Übersicht", "vertrag": vertrag, "items": items[:10], "today": timezone.localdate()}
    return render(request, "overview.html", context)

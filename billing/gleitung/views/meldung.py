from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from billing.gleitung.models import Monatsmeldung
from foundation.accounts.access import find


@require_safe
def detail(request: HttpRequest, monatsmeldung_id: int) -> HttpResponse:
    meldung = find(request, Monatsmeldung, monatsmeldung_id)
    return render(request, "base.html", {"title": str(meldung), "vertrag": meldung.vertrag})

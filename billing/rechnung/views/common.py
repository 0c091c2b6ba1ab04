from collections.abc import Sequence
from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest
from django.urls import reverse

from billing.rechnung.berechnung.statement import Line
from billing.rechnung.models import Rechnung

LINES_A_PAGE = 100


def frame(rechnung: Rechnung) -> dict[str, Any]:
    section = reverse("rechnung:list", args=[rechnung.vertrag_id])
    return {"vertrag": rechnung.vertrag, "rechnung": rechnung, "section": section}


def page_of_lines(request: HttpRequest, lines: Sequence[Line]) -> Page:
    """Narrowed by the search words and, with `abweichend`, to the lines whose three figures differ."""
    for word in request.GET.get("q", "").casefold().split()[:8]:
        lines = [line for line in lines if word in f"{line.oz} {line.kurztext}".casefold()]
    if request.GET.get("abweichend"):
        lines = [line for line in lines if line.differs]
    return Paginator(lines, LINES_A_PAGE).get_page(request.GET.get("page"))

"""The pages that every kind of record shares."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from contracts.mengen import services
from contracts.mengen.forms import AnlageForm, PaperForm
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, holds, user_of
from foundation.documents import queue, store
from foundation.web.lists import Table, list_page
from foundation.web.pages import form_page, posted
from foundation.workflow import services as workflow
from foundation.workflow.forms import ReasonForm, SignForm


class NachweisTable(Table):
    name = tables.Column(
        "Nachweis",
        empty_values=(),
        linkify=lambda record: record.get_absolute_url(),
        order_by=("art", "nummer"),
    )
    datum = tables.Column("Datum")
    ort = tables.Column("Ort")
    status = tables.Column("Stand")

    def render_name(self, record: Nachweis) -> str:
        return str(record)

    def render_status(self, record: Nachweis) -> str:
        newer = [row for row in record.ersatz.all() if row.is_signed]
        return f"Ersetzt durch {newer[0]}" if newer else record.get_status_display()


class NachweisFilter(django_filters.FilterSet):
    art = django_filters.ChoiceFilter(
        label="Art",
        choices=lambda: [(art, kind._meta.verbose_name) for art, kind in Nachweis.kinds().items()],
    )
    status = django_filters.ChoiceFilter(label="Stand", choices=Nachweis.Status.choices)


def index(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    return list_page(
        request,
        NachweisTable,
        Nachweis.objects.visible_to(user_of(request)).filter(vertrag=vertrag).prefetch_related("ersatz"),
        title="Nachweise",
        empty="Noch kein Nachweis. Bauüberwachung und Auftragnehmer erfassen hier Aufmaße, Stunden und Wiegescheine.",
        search=["nummer", "ort", "bemerkung"],
        filters=NachweisFilter,
        template="mengen/nachweise.html",
        vertrag=vertrag,
    )


def _frame(nachweis: Nachweis) -> dict[str, Any]:
    return {"vertrag": nachweis.vertrag, "section": reverse("mengen:nachweise", args=[nachweis.vertrag_id])}


def _shown(nachweis: Nachweis) -> dict[str, Any]:
    return _frame(nachweis) | {
        "nachweis": nachweis,
        "anlagen": nachweis.anlagen.select_related("document"),
        "flags": list(nachweis.flags()),
    }


@require_safe
def detail(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    user, nachweis = user_of(request), find(request, Nachweis, nachweis_id).specific
    is_party = holds(user, nachweis, *services.PARTIES)
    replaced_by = nachweis.replaced_by
    page = {
        "title": str(nachweis),
        "steps": [
            (s, reverse(f"mengen:{s.action}", args=[nachweis.pk])) for s in services.steps_for(user, nachweis)
        ],
        "editable": is_party and services.is_own_draft(user, nachweis),
        "replaceable": is_party and nachweis.is_signed and nachweis.is_replaceable and not replaced_by,
        "replaced_by": replaced_by,
        "page": nachweis.turn_to(request.GET.get("page")),
        "vermerke": workflow.history(nachweis),
        "jobs": queue.of(nachweis).filter(kind="nachweis.pdf"),
        "scans": store.of(nachweis, "scan"),
        "buchungen": nachweis.buchungen.select_related("position")[:200],
    }
    return render(request, "mengen/nachweis.html", page | _shown(nachweis))


def sign(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    user, nachweis = user_of(request), find(request, Nachweis, nachweis_id, *services.PARTIES).specific
    services.require_step(user, nachweis, "sign")
    return form_page(
        request,
        SignForm(request, nachweis.content_hash()),
        lambda data: services.sign(user, nachweis, data["seen"]),
        title=f"{nachweis} prüfen und unterzeichnen",
        button=f"{nachweis.art_label} unterzeichnen",
        cancel=nachweis,
        success=f"Sie haben {nachweis} unterzeichnet.",
        template="mengen/sign.html",
        **_shown(nachweis),
    )


def paper(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    user, nachweis = user_of(request), find(request, Nachweis, nachweis_id, services.AG).specific
    services.require_step(user, nachweis, "paper")
    return form_page(
        request,
        PaperForm(request, nachweis.content_hash()),
        lambda d: services.sign_on_paper(user, nachweis, d["seen"], d["eingang"], *d["scan"]),
        title=f"{nachweis} mit Papier-Unterschrift abschließen",
        button="Übereinstimmung mit dem Papier bestätigen und unterzeichnen",
        cancel=nachweis,
        success=f"{nachweis} ist unterzeichnet.",
        template="mengen/sign.html",
        **_shown(nachweis),
    )


def with_reason(request: HttpRequest, nachweis_id: int, action: str) -> HttpResponse:
    user, nachweis = user_of(request), find(request, Nachweis, nachweis_id, *services.PARTIES)
    step = services.require_step(user, nachweis, action)
    service = {"return": services.send_back, "discard": services.discard}[action]

    def save(data: dict[str, Any]) -> str:
        service(user, nachweis, data["reason"])
        own = nachweis.partei == services.partei_of(user)
        return nachweis.get_absolute_url() if own else reverse("mengen:nachweise", args=[nachweis.vertrag_id])

    return form_page(
        request,
        ReasonForm(**posted(request)),
        save,
        title=f"{nachweis} {step.button.lower()}",
        button=step.button,
        cancel=nachweis,
        success=f"{nachweis} wurde {step.done}.",
        **_frame(nachweis),
    )


def attach(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    user, nachweis = user_of(request), find(request, Nachweis, nachweis_id, *services.PARTIES)
    services.require_own_draft(user, nachweis)
    return form_page(
        request,
        AnlageForm(**posted(request)),
        lambda data: services.attach(user, nachweis, data["titel"], *data["file"]),
        title=f"Anlage zu {nachweis}",
        button="Beifügen",
        cancel=nachweis,
        **_frame(nachweis),
    )


@require_POST
def detach(request: HttpRequest, nachweis_id: int, anlage_id: int) -> HttpResponse:
    nachweis = find(request, Nachweis, nachweis_id, *services.PARTIES)
    services.detach(user_of(request), get_object_or_404(nachweis.anlagen, pk=anlage_id))
    return redirect(nachweis)

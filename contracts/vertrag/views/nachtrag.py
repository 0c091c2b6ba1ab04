from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from contracts.vertrag import listing, sums
from contracts.vertrag.lv.export import lv_workbook
from contracts.vertrag.lv.sums import lv_sum
from contracts.vertrag.models import Nachtrag, Vertrag
from contracts.vertrag.services import nachtrag as services
from contracts.vertrag.views.lv import frame, lines_page
from foundation import inputs
from foundation.accounts.access import find, holds, user_of
from foundation.accounts.roles import Role
from foundation.db.rows import fresh
from foundation.documents import store
from foundation.money import ZERO, total
from foundation.web.lists import EuroColumn, Table, list_page
from foundation.web.pages import download, form_page, posted
from foundation.workflow import services as workflow
from foundation.workflow.forms import ReasonForm


class NachtragForm(inputs.ModelForm):
    class Meta(inputs.ModelForm.Meta):
        model = Nachtrag
        fields = services.FIELDS
        help_texts = {
            "begruendung": "Anlass und Grundlage, etwa geänderte oder zusätzliche Leistung (§ 2 Abs. 5, 6 VOB/B)."
        }


class OrderForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)
    am = inputs.DateField(label="Beauftragt am", initial=timezone.localdate)
    reason = forms.CharField(
        label="Vermerk",
        required=False,
        max_length=4000,
        widget=forms.Textarea({"rows": 2}),
        help_text="Auch der Auftragnehmer kann ihn lesen.",
    )


class AttachForm(forms.Form):
    file = inputs.FileField(
        label="Datei", help_text="Beide Vertragsparteien sehen sie, und sie bleibt in der Akte."
    )


class NachtragTable(Table):
    nummer = tables.Column("Nr.", linkify=True)
    titel = tables.Column("Titel", linkify=True)
    status = tables.Column("Stand")
    angeboten_am = tables.Column("Angebot vom")
    entschieden_am = tables.Column("entschieden am")
    summe = EuroColumn("Summe netto")


def index(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    lvs = sums.nachtraege(vertrag.positionen.all())
    rows: list[Any] = list(vertrag.nachtraege.all())
    for row in rows:
        row.summe = lv_sum(lvs[row.pk]).net
    return list_page(
        request,
        NachtragTable,
        rows,
        title="Nachträge",
        empty="Noch kein Nachtrag. Geänderte oder zusätzliche Leistungen werden mit „Nachtrag anlegen“ angeboten.",
        template="vertrag/nachtraege.html",
        vertrag=vertrag,
        totals=[
            (state.label, total(r.summe or ZERO for r in rows if r.status == state))
            for state in Nachtrag.Status
        ],
        may_offer=holds(user_of(request), vertrag, *services.OFFERING),
    )


def create(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *services.OFFERING)
    return form_page(
        request,
        NachtragForm(initial={"angeboten_am": timezone.localdate()}, **posted(request)),
        lambda data: services.offer(user_of(request), vertrag, **data),
        title="Nachtrag anlegen",
        intro="Positionen und Anlagen fügen Sie im nächsten Schritt hinzu.",
        button="Nachtrag anlegen",
        cancel=reverse("vertrag:nachtraege", args=[vertrag.pk]),
        vertrag=vertrag,
    )


@require_safe
def detail(request: HttpRequest, nachtrag_id: int) -> HttpResponseBase:
    user, nachtrag = user_of(request), find(request, Nachtrag, nachtrag_id)
    if request.GET.get("export") == "xlsx":
        title = f"{nachtrag.vertrag.nummer} {nachtrag}"
        return download(f"{title}.xlsx", lv_workbook(title, services.lv_of(nachtrag, texts=True)))
    lv, may_offer = services.lv_of(nachtrag), holds(user, nachtrag, *services.OFFERING)
    is_open = may_offer and nachtrag.status == Nachtrag.Status.ANGEBOTEN
    is_ordered = nachtrag.status == Nachtrag.Status.BEAUFTRAGT
    steps = services.WORKFLOW.open_to(user, nachtrag)
    context = {
        "title": f"{nachtrag}: {nachtrag.titel}",
        "nachtrag": nachtrag,
        "steps": [(step, reverse(f"vertrag:nachtrag-{step.action}", args=[nachtrag.pk])) for step in steps],
        "may_offer": may_offer,
        "is_open": is_open,
        "editable": is_open or (is_ordered and user.is_verwaltung),
        "anlagen": store.of(nachtrag, "anlage"),
        "vermerke": workflow.history(nachtrag),
        "durchgang": nachtrag.durchgang,
    }
    page = lines_page(request, nachtrag.vertrag, lv, lv_sum(lv)) | frame(nachtrag.vertrag, nachtrag)
    return render(request, "vertrag/nachtrag.html", page | context)


def edit(request: HttpRequest, nachtrag_id: int) -> HttpResponse:
    nachtrag = find(request, Nachtrag, nachtrag_id, *services.OFFERING)
    services.require_open(nachtrag)
    return form_page(
        request,
        NachtragForm(instance=fresh(nachtrag), **posted(request)),
        lambda data: services.change(user_of(request), nachtrag, **data),
        title=f"{nachtrag} bearbeiten",
        **frame(nachtrag.vertrag, nachtrag),
    )


def attach(request: HttpRequest, nachtrag_id: int) -> HttpResponse:
    nachtrag = find(request, Nachtrag, nachtrag_id, *services.OFFERING)
    return form_page(
        request,
        AttachForm(**posted(request)),
        lambda data: services.attach(user_of(request), nachtrag, *data["file"]),
        title=f"{nachtrag}: Anlage beifügen",
        button="Anlage beifügen",
        **frame(nachtrag.vertrag, nachtrag),
    )


def order(request: HttpRequest, nachtrag_id: int) -> HttpResponse:
    user, nachtrag = user_of(request), find(request, Nachtrag, nachtrag_id, Role.VERWALTUNG)
    services.WORKFLOW.step(user, nachtrag, "order")
    return form_page(
        request,
        OrderForm(**posted(request)),
        lambda data: services.order(user, nachtrag, **data),
        title=f"{nachtrag} beauftragen",
        button="Nachtrag beauftragen",
        success=f"{nachtrag} ist beauftragt.",
        template="vertrag/order.html",
        seen=services.content_hash(nachtrag),
        nachtrag=nachtrag,
        **listing.preview(services.lv_of(nachtrag)),
        **frame(nachtrag.vertrag, nachtrag),
    )


def with_reason(request: HttpRequest, nachtrag_id: int, action: str) -> HttpResponse:
    user, nachtrag = user_of(request), find(request, Nachtrag, nachtrag_id)
    step = services.WORKFLOW.step(user, nachtrag, action)
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda data: services.move(user, nachtrag, action, data["reason"]),
        title=f"{nachtrag}: {step.button}",
        intro="Beide Vertragsparteien können den Grund lesen.",
        button=step.button,
        success=f"{nachtrag} wurde {step.done}.",
        **frame(nachtrag.vertrag, nachtrag),
    )

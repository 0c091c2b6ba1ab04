"""The list of contracts, a contract's data and its members."""

from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from contracts.vertrag.forms.vertrag import DUTIES, MembersForm, VertragForm
from contracts.vertrag.models import Mitglied, Vertrag
from contracts.vertrag.services import vertrag as services
from foundation.accounts.access import find, require, user_of
from foundation.accounts.models import Firma
from foundation.accounts.roles import CONTRACT_ROLES, Role
from foundation.db.rows import fresh
from foundation.documents import store
from foundation.web.lists import EuroColumn, Table, list_page
from foundation.web.pages import form_page, posted


class VertragTable(Table):
    nummer = tables.Column("Nummer", linkify=True)
    bezeichnung = tables.Column("Bezeichnung", linkify=True)
    firma = tables.Column("Auftragnehmer", order_by="firma__name")
    auftragsdatum = tables.Column("Auftrag vom")
    ende = tables.Column("Fertigstellung")
    auftragssumme = EuroColumn("Auftragssumme netto")


def index(request: HttpRequest) -> HttpResponseBase:
    user = user_of(request)
    return list_page(
        request,
        VertragTable,
        Vertrag.objects.visible_to(user).select_related("firma"),
        title="Verträge",
        empty="Noch kein Vertrag. Beginnen Sie mit „Vertrag anlegen“."
        if user.is_verwaltung
        else "Hier stehen Ihre Verträge, sobald die Verwaltung sie angelegt und Sie beteiligt hat.",
        search=["nummer", "bezeichnung", "baustelle", "firma__name"],
        template="vertrag/list.html",
    )


def create(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    require(user, user.behoerde, Role.VERWALTUNG)
    return form_page(
        request,
        VertragForm(user, **posted(request)),
        lambda data: reverse("vertrag:members", args=[services.create_vertrag(user, **data).pk]),
        title="Vertrag anlegen",
        intro="Danach bestimmen Sie die Beteiligten und erfassen das Leistungsverzeichnis.",
        button="Vertrag anlegen",
        cancel="vertrag:list",
        success="Der Vertrag ist angelegt.",
        template="vertrag/create.html",
        has_firm=Firma.objects.visible_to(user).exists(),
    )


def _team(vertrag: Vertrag) -> list[tuple[Role, str, list[Mitglied]]]:
    members = list(vertrag.mitglieder.select_related("user").order_by("user__name"))
    return [(role, DUTIES[role], [m for m in members if m.rolle == role]) for role in CONTRACT_ROLES]


@require_safe
def daten(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id)
    originals = store.of(vertrag, "original").order_by("-pk")
    context = {
        "title": "Vertragsdaten",
        "vertrag": vertrag,
        "team": _team(vertrag),
        "originals": (originals.filter(internal=False) if user_of(request).is_contractor else originals)[:20],
    }
    return render(request, "vertrag/daten.html", context)


def edit(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    user, vertrag = user_of(request), find(request, Vertrag, vertrag_id, Role.VERWALTUNG)

    def save(data: dict[str, Any]) -> None:
        services.change_vertrag(user, vertrag, **data)

    return form_page(
        request,
        VertragForm(user, instance=fresh(vertrag), **posted(request)),
        save,
        title="Vertragsdaten bearbeiten",
        cancel=reverse("vertrag:daten", args=[vertrag.pk]),
        success="Die Vertragsdaten sind gespeichert.",
        vertrag=vertrag,
    )


def members(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    user, vertrag = user_of(request), find(request, Vertrag, vertrag_id, Role.VERWALTUNG)

    def save(data: dict[str, Any]) -> str | None:
        services.add_members(user, vertrag, {Role(role): person for role, person in data.items() if person})
        return None if vertrag.positionen.exists() else reverse("vertrag:lv", args=[vertrag.pk])

    return form_page(
        request,
        MembersForm(vertrag, **posted(request)),
        save,
        title="Beteiligte hinzufügen",
        cancel=reverse("vertrag:daten", args=[vertrag.pk]),
        success="Die Beteiligten sind gespeichert.",
        template="vertrag/members.html",
        vertrag=vertrag,
        team=_team(vertrag) if vertrag.mitglieder.exists() else [],
    )


@require_POST
def remove_member(request: HttpRequest, mitglied_id: int) -> HttpResponse:
    mitglied = find(request, Mitglied, mitglied_id, Role.VERWALTUNG)
    services.remove_member(user_of(request), mitglied)
    messages.success(request, f"{mitglied.user} hat die Rolle {mitglied.get_rolle_display()} nicht mehr.")
    return redirect("vertrag:daten", mitglied.vertrag_id)

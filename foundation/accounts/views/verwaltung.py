"""The authority's letterhead and firms. Verwaltung changes them, Revision reads them."""

from typing import Any

import django_tables2 as tables
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.views.decorators.http import require_safe

from foundation.accounts.access import find, require, user_of
from foundation.accounts.forms import BehoerdeForm, FirmaForm
from foundation.accounts.models import Firma, Installation, User
from foundation.accounts.roles import Role
from foundation.accounts.services import authority
from foundation.db.rows import fresh
from foundation.web.lists import Table, list_page
from foundation.web.pages import form_page, posted


def administrator(request: HttpRequest, *others: Role) -> User:
    user = user_of(request)
    require(user, user.behoerde, Role.VERWALTUNG, *others)
    return user


def reader(request: HttpRequest) -> User:
    return administrator(request, Role.REVISION)


@require_safe
def verwaltung(request: HttpRequest) -> HttpResponse:
    behoerde = reader(request).behoerde
    context = {
        "title": "Verwaltung",
        "behoerde": behoerde,
        "users": behoerde.users.filter(is_active=True).count(),
        "firmen": behoerde.firmen.count(),
        "installation": Installation.current(),
    }
    return render(request, "accounts/verwaltung.html", context)


def edit_behoerde(request: HttpRequest) -> HttpResponse:
    user = administrator(request)
    return form_page(
        request,
        BehoerdeForm(instance=fresh(user.behoerde), **posted(request)),
        lambda data: authority.update_behoerde(user, **data),
        title="Behörde bearbeiten",
        cancel="accounts:verwaltung",
        success="Die Angaben sind gespeichert. Schon gesiegelte Dokumente bleiben, wie sie sind.",
    )


class FirmaTable(Table):
    name = tables.Column("Name")
    anschrift = tables.Column("Anschrift")
    steuernummer = tables.Column("Steuernummer oder USt-IdNr.")
    accounts = tables.Column("Benutzer", attrs={"cell": {"class": "num"}})

    class Meta(Table.Meta):
        sequence = ["name", "..."]

    def render_anschrift(self, value: str) -> str:
        return ", ".join(value.splitlines())


class EditableFirmaTable(FirmaTable):
    name = tables.Column("Name", linkify=("accounts:firma-edit", [tables.A("pk")]))

    Meta = FirmaTable.Meta


def firmen(request: HttpRequest) -> HttpResponseBase:
    user = reader(request)
    return list_page(
        request,
        EditableFirmaTable if user.is_verwaltung else FirmaTable,
        Firma.objects.visible_to(user).annotate(accounts=Count("users")).order_by("name"),
        title="Firmen",
        empty="Es gibt noch keine Firma. Die Verwaltung legt jeden Auftragnehmer einmal mit „Firma anlegen“ an.",
        search=["name", "anschrift"],
        template="accounts/firmen.html",
    )


def new_firma(request: HttpRequest) -> HttpResponse:
    user = administrator(request)

    def save(data: dict[str, Any]) -> None:
        authority.create_firma(user, **data)

    return form_page(
        request,
        FirmaForm(**posted(request)),
        save,
        title="Firma anlegen",
        button="Firma anlegen",
        cancel="accounts:firmen",
        success="Die Firma ist angelegt. Laden Sie nun ein, wer für sie arbeitet.",
    )


def edit_firma(request: HttpRequest, firma_id: int) -> HttpResponse:
    firma = find(request, Firma, firma_id, Role.VERWALTUNG)
    return form_page(
        request,
        FirmaForm(instance=firma, **posted(request)),
        lambda data: authority.update_firma(user_of(request), firma, **data),
        title="Firma bearbeiten",
        cancel="accounts:firmen",
        success="Die Angaben sind gespeichert.",
    )

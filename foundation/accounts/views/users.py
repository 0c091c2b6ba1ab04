"""The accounts of an authority and of its firms."""

from typing import Any

import django_tables2 as tables
from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from foundation.accounts.access import find, user_of
from foundation.accounts.forms import ConfirmedForm, UserForm
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.accounts.services import second_factor, users
from foundation.accounts.views.verwaltung import administrator, reader
from foundation.db.rows import about
from foundation.journal.models import Entry
from foundation.web.lists import Table, list_page
from foundation.web.pages import form_page, posted


class UserTable(Table):
    name = tables.Column("Name", linkify=True)
    email = tables.Column("E-Mail-Adresse")
    firma = tables.Column("Arbeitet für", order_by="firma__name", empty_values=())
    authority_roles = tables.Column("Rolle in der Behörde", orderable=False)
    status = tables.Column("Stand", orderable=False)
    last_login = tables.DateTimeColumn(verbose_name="Letzte Anmeldung", default="noch nie")

    class Meta(Table.Meta):
        order_by = "name"

    def render_firma(self, record: User) -> str:
        return str(record.firma or "Behörde")

    def render_authority_roles(self, value: frozenset[Role]) -> str:
        return ", ".join(role.label for role in value)

    def value_last_login(self, record: User) -> Any:
        return record.last_login


def _link_key(person: User) -> str:
    return f"invitation:{person.pk}"


def user_list(request: HttpRequest) -> HttpResponseBase:
    return list_page(
        request,
        UserTable,
        User.objects.visible_to(reader(request)).select_related("firma"),
        title="Benutzer",
        empty="Es gibt noch keine Benutzer.",
        search=["name", "email", "firma__name"],
        template="accounts/users.html",
    )


@require_safe
@never_cache
def detail(request: HttpRequest, user_id: int) -> HttpResponse:
    person = find(request, User, user_id, Role.VERWALTUNG, Role.REVISION)
    link = request.session.pop(_link_key(person), None)
    context = {
        "title": person.name,
        "person": person,
        "link": link and request.build_absolute_uri(link),
        "has_second_factor": second_factor.is_set_up(person),
        "memberships": person.mitgliedschaften.select_related("vertrag").order_by("vertrag__nummer"),
        "entries": Entry.objects.filter(**about(person)).order_by("-number")[:50],
    }
    return render(request, "accounts/user.html", context)


def invite(request: HttpRequest) -> HttpResponse:
    user = administrator(request)

    def save(data: dict[str, Any]) -> User:
        person, link = users.invite(user, **data)
        request.session[_link_key(person)] = link
        return person

    return form_page(
        request,
        UserForm(user, **posted(request)),
        save,
        title="Benutzer einladen",
        button="Einladen",
        cancel="accounts:users",
        intro="Die Person legt ihr Passwort über einen Link selbst fest. Bauüberwachung, Rechnungsprüfung, "
        "Anordnung und Auftragnehmer vergeben Sie danach im jeweiligen Vertrag.",
    )


def edit(request: HttpRequest, user_id: int) -> HttpResponse:
    user, person = user_of(request), find(request, User, user_id, Role.VERWALTUNG)

    def save(data: dict[str, Any]) -> str | None:
        users.update_user(user, person, **data)
        if data["email"].lower() != person.email and person.is_active:
            request.session[_link_key(person)] = users.send_link(user, person)
        return "start" if person == user and not data["is_verwaltung"] else None

    return form_page(
        request,
        UserForm(user, person, **posted(request)),
        save,
        title="Benutzer bearbeiten",
        cancel=person,
        success="Die Angaben sind gespeichert.",
    )


@require_POST
def send_link(request: HttpRequest, user_id: int) -> HttpResponse:
    person = find(request, User, user_id, Role.VERWALTUNG)
    if link := users.send_link(user_of(request), person):
        request.session[_link_key(person)] = link
    else:
        messages.success(
            request, f"Der Link geht per E-Mail an {person.email} und wird hier nicht angezeigt."
        )
    return redirect(person)


def deactivate(request: HttpRequest, user_id: int) -> HttpResponse:
    person = find(request, User, user_id, Role.VERWALTUNG)
    return form_page(
        request,
        forms.Form(**posted(request)),
        lambda data: users.set_active(user_of(request), person, False),
        title=f"Konto von {person} deaktivieren",
        button="Konto deaktivieren",
        cancel=person,
        intro="Die Person wird sofort abgemeldet und kann sich nicht mehr anmelden. Ihre Unterschriften bleiben gültig.",
        success="Das Konto ist deaktiviert.",
    )


@require_POST
def reactivate(request: HttpRequest, user_id: int) -> HttpResponse:
    person = find(request, User, user_id, Role.VERWALTUNG)
    users.set_active(user_of(request), person, True)
    messages.success(request, "Das Konto ist wieder aktiv.")
    return redirect(person)


def reset_second_factor(request: HttpRequest, user_id: int) -> HttpResponse:
    person = find(request, User, user_id, Role.VERWALTUNG)
    return form_page(
        request,
        ConfirmedForm(request),
        lambda data: second_factor.remove(user_of(request), person),
        title=f"Zwei-Faktor-Anmeldung von {person} zurücksetzen",
        button="Zurücksetzen",
        cancel=person,
        intro="Vergewissern Sie sich, dass die Bitte von der Person selbst kommt. Sie wird abgemeldet und braucht "
        "danach nur ihr Passwort, um eine neue App einzurichten.",
        success="Die Zwei-Faktor-Anmeldung ist zurückgesetzt.",
    )

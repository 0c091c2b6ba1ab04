"""Changing and deleting an LV's entries."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from contracts.vertrag import references
from contracts.vertrag.forms.lv import LvTermsForm, PositionForm, SectionForm, ZuschlagForm
from contracts.vertrag.forms.vertrag import reason_field
from contracts.vertrag.lv.model import Art
from contracts.vertrag.models import Abschnitt, Position, Vertrag
from contracts.vertrag.outline import Outline
from contracts.vertrag.services import corrections as services
from contracts.vertrag.services import deletion
from contracts.vertrag.views.lv import frame
from foundation.accounts.access import find, require, user_of
from foundation.accounts.roles import Role
from foundation.web.pages import form_page, posted

SAVED = "Die Änderung ist gespeichert."


def _position(request: HttpRequest, position_id: int) -> tuple[Position, bool]:
    """With whether a change to it needs a reason."""
    position = find(request, Position, position_id)
    require(user_of(request), position, *services.editors(position))
    return position, services.needs_reason(position)


def position(request: HttpRequest, position_id: int) -> HttpResponse:
    row, asks_why = _position(request, position_id)
    form = (ZuschlagForm if row.art == Art.ZUSCHLAG else PositionForm)(
        instance=row, asks_why=asks_why, **posted(request)
    )
    named = references.is_referred(row)

    def save(data: dict[str, Any]) -> None:
        if "basis" in data and (typed := data.pop("basis")) != form.initial["basis"]:
            data["zuschlag_basis"] = Outline(row.vertrag).zuschlag_basis(typed)
        services.change_position(user_of(request), row, **data)

    return form_page(
        request,
        form,
        save,
        title=f"OZ {row.oz} ändern",
        intro="Die Position wird schon verwendet. OZ, Art, Texte und Einheit bleiben deshalb fest."
        if named
        else "",
        success=SAVED,
        template="vertrag/entry_form.html",
        delete_url="" if named else reverse("vertrag:position-delete", args=[row.pk]),
        **frame(row.vertrag, row.nachtrag),
    )


def section(request: HttpRequest, abschnitt_id: int) -> HttpResponse:
    row = find(request, Abschnitt, abschnitt_id, Role.VERWALTUNG)
    return form_page(
        request,
        SectionForm(instance=row, asks_why=references.has_begun(row.vertrag), **posted(request)),
        lambda data: services.change_section(user_of(request), row, **data),
        title=f"Abschnitt {row.oz} ändern",
        success=SAVED,
        template="vertrag/entry_form.html",
        delete_url=reverse("vertrag:section-delete", args=[row.pk]),
        **frame(row.vertrag),
    )


def terms(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, Role.VERWALTUNG)
    return form_page(
        request,
        LvTermsForm(instance=vertrag, asks_why=references.has_begun(vertrag), **posted(request)),
        lambda data: services.change_lv_terms(user_of(request), vertrag, **data),
        title="Gesamtpauschale und Nachlass im LV",
        intro="Gilt für den ganzen Hauptauftrag, nicht für Nachträge. Für einen Abschnitt wählen Sie im LV „Ändern“.",
        success=SAVED,
        **frame(vertrag),
    )


def _deleting(
    request: HttpRequest, row: Any, delete: Callable[..., None], what: str, asks_why: bool, **page: Any
) -> HttpResponse:
    form = forms.Form(**posted(request))
    if asks_why:
        form.fields["reason"] = reason_field()
    return form_page(
        request,
        form,
        lambda data: delete(user_of(request), row, **data),
        title=f"{what} löschen",
        button=f"{what} löschen",
        success=f"{what} ist gelöscht.",
        **page,
    )


def delete_position(request: HttpRequest, position_id: int) -> HttpResponse:
    row, asks_why = _position(request, position_id)
    page = frame(row.vertrag, row.nachtrag)
    return _deleting(
        request, row, deletion.delete_position, f"OZ {row.oz}", asks_why, intro=row.kurztext, **page
    )


def delete_section(request: HttpRequest, abschnitt_id: int) -> HttpResponse:
    row = find(request, Abschnitt, abschnitt_id, Role.VERWALTUNG)
    page = frame(row.vertrag) | {
        "intro": f"„{row.titel}“ wird mit allen Unterabschnitten und Positionen gelöscht."
    }
    asks_why = references.has_begun(row.vertrag)
    return _deleting(request, row, deletion.delete_section, f"Abschnitt {row.oz}", asks_why, **page)


def clear(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, Role.VERWALTUNG)
    intro = (
        "Alle Abschnitte und Positionen des Hauptauftrags werden gelöscht, etwa nach einer falschen Datei. "
        "Das geht, solange kein Nachweis, kein Verzeichnis und keine Rechnung eine Position nennt."
    )
    asks_why = references.has_begun(vertrag)
    return _deleting(request, vertrag, deletion.clear_lv, "Das LV", asks_why, intro=intro, **frame(vertrag))

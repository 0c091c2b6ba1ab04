"""What is done to several positions at once. The LV's check boxes fill the selection."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from contracts.vertrag.forms.lv import AbrechnungsartForm, CallOffForm, TakeBackForm
from contracts.vertrag.lv.notes import counted_positions
from contracts.vertrag.models import Vertrag
from contracts.vertrag.services import abruf, corrections
from contracts.vertrag.views.lv import frame
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.web.pages import form_page, posted


def _binding(request: HttpRequest) -> dict[str, Any]:
    return {"initial": {"auswahl": "; ".join(request.GET.getlist("oz"))}, **posted(request)}


def abrechnungsart(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, Role.VERWALTUNG)

    def save(data: dict[str, Any]) -> None:
        count = corrections.set_abrechnungsart(user_of(request), vertrag, **data)
        messages.success(request, f"Die Abrechnungsart wurde bei {counted_positions(count)} geändert.")

    return form_page(
        request,
        AbrechnungsartForm(**_binding(request)),
        save,
        title="Abrechnungsart festlegen",
        intro="Die Abrechnungsart einer Position lässt sich bis zu ihrer ersten Buchung ändern. Schon "
        "unterzeichnete Wiegescheine und Stundenlohnzettel der gewählten Art werden sofort gebucht; für Aufmaße "
        "und Soll-Daten bestätigt die Bauüberwachung eine Berichtigung.",
        **frame(vertrag),
    )


def call_off(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *abruf.CALLING)
    return form_page(
        request,
        CallOffForm(**_binding(request)),
        lambda data: abruf.call_off(user_of(request), vertrag, **data),
        title="Positionen abrufen",
        intro="Bedarfs- und Wahlpositionen lassen sich erst abrechnen, wenn der Auftraggeber sie abgerufen hat.",
        button="Abrufen",
        success="Der Abruf ist gespeichert.",
        **frame(vertrag),
    )


def take_back(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *abruf.CALLING)
    return form_page(
        request,
        TakeBackForm(**_binding(request)),
        lambda data: abruf.take_back(user_of(request), vertrag, **data),
        title="Abruf zurücknehmen",
        intro="Das geht, solange keine Menge gebucht ist. Ersetzte Grundpositionen zählen dann wieder.",
        button="Abruf zurücknehmen",
        success="Der Abruf ist zurückgenommen.",
        **frame(vertrag),
    )

"""The forms behind a contract's payment sheet."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from billing.rechnung.forms import money
from billing.rechnung.konto import konto
from billing.rechnung.models import Abnahme, Abzug, Buergschaft
from billing.rechnung.services import approval, bauabzug, conditions
from billing.rechnung.services.steps import CHECKERS
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.web.pages import form_page, posted
from foundation.workflow.forms import ReasonForm


def _page(
    request: HttpRequest,
    vertrag: Vertrag,
    form: forms.BaseForm,
    use: Callable[..., Any],
    title: str,
    intro: str = "",
) -> HttpResponse:
    sheet = reverse("rechnung:zahlungsblatt", args=[vertrag.pk])

    def save(data: dict[str, Any]) -> None:
        use(data)

    page: dict[str, Any] = {"vertrag": vertrag, "section": sheet, "success": "Die Angaben sind gespeichert."}
    return form_page(request, form, save, title=title, intro=intro, cancel=sheet, **page)


def add_abzug(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *conditions.KEEPERS)
    return _page(
        request,
        vertrag,
        money.AbzugForm(**posted(request)),
        lambda data: conditions.add_abzug(user_of(request), vertrag, **data),
        "Abzug erfassen",
        "Ein Abzug gilt für die laufende und jede weitere Rechnung, bis Sie ihn aufheben. "
        "Eine schon bescheinigte Rechnung muss danach erneut geprüft werden.",
    )


def lift_abzug(request: HttpRequest, abzug_id: int) -> HttpResponse:
    abzug = find(request, Abzug, abzug_id, *conditions.KEEPERS)
    return _page(
        request,
        abzug.vertrag,
        ReasonForm(**posted(request)),
        lambda data: conditions.lift_abzug(user_of(request), abzug, data["reason"]),
        f"{abzug} aufheben",
        "Was frühere Rechnungen abgezogen haben, zahlt die nächste aus.",
    )


def add_buergschaft(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *conditions.KEEPERS)
    return _page(
        request,
        vertrag,
        money.BuergschaftForm(**posted(request)),
        lambda data: conditions.add_buergschaft(user_of(request), vertrag, **data),
        "Bürgschaft erfassen",
        "Solange die Bürgschaft vorliegt, wird für ihren Zweck nichts einbehalten. "
        "Schon Einbehaltenes zahlt die nächste Rechnung oder eine Freigabe aus.",
    )


def return_buergschaft(request: HttpRequest, buergschaft_id: int) -> HttpResponse:
    held = find(request, Buergschaft, buergschaft_id, *conditions.KEEPERS)
    return _page(
        request,
        held.vertrag,
        money.DayForm(**posted(request)),
        lambda data: conditions.return_buergschaft(user_of(request), held, data["datum"]),
        f"Rückgabe vermerken: {held}",
    )


def abnahme(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *conditions.KEEPERS)
    shown = Abnahme.objects.filter(vertrag=vertrag).first() or Abnahme(ust_prozent=vertrag.ust_prozent)
    return _page(
        request,
        vertrag,
        money.AbnahmeForm(instance=shown, **posted(request)),
        lambda data: conditions.record_abnahme(user_of(request), vertrag, **data),
        "Abnahme erfassen",
    )


def add_freistellung(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *bauabzug.KEEPERS)
    return _page(
        request,
        vertrag,
        money.FreistellungForm(**posted(request)),
        lambda data: bauabzug.add_freistellung(user_of(request), vertrag, **data),
        "Freistellung vom Steuerabzug erfassen",
        f"Sie gilt für alle Verträge mit {vertrag.firma}. Ohne sie gehen 15 % jeder Zahlung an das Finanzamt.",
    )


def revoke_freistellung(request: HttpRequest, vertrag_id: int, freistellung_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *bauabzug.KEEPERS)
    revoked = get_object_or_404(vertrag.firma.freistellungen, pk=freistellung_id)
    return _page(
        request,
        vertrag,
        money.DayForm(**posted(request)),
        lambda data: bauabzug.revoke_freistellung(user_of(request), vertrag, revoked, data["datum"]),
        "Widerruf der Freistellung vermerken",
        "Von diesem Tag an wird wieder Bauabzugsteuer einbehalten.",
    )


def release(request: HttpRequest, vertrag_id: int, key: str) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, *CHECKERS)
    if not (held := konto(vertrag).retained.get(key)):
        raise Http404
    sheet = reverse("rechnung:zahlungsblatt", args=[vertrag.pk])
    return form_page(
        request,
        money.ReleaseForm(initial={"betrag": held}, **posted(request)),
        lambda data: approval.request_release(user_of(request), vertrag, key, data["betrag"], data["reason"]),
        title="Einbehalt freigeben",
        intro="Die Freigabe wird wie eine Rechnung geprüft, angeordnet und gesiegelt.",
        button="Freigabe veranlassen",
        cancel=sheet,
        vertrag=vertrag,
        section=sheet,
    )

"""Payments and the Schlusszahlungsmitteilung."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from billing.rechnung.berechnung.payment import Split, conditions
from billing.rechnung.forms.money import VorbehaltForm, ZahlungForm
from billing.rechnung.models import Mitteilung, Rechnung, Zahlung
from billing.rechnung.services import payment
from billing.rechnung.services.steps import PRUEFUNG
from billing.rechnung.views.common import frame
from foundation.accounts.access import find, user_of
from foundation.german import day
from foundation.money import ZERO
from foundation.web.pages import form_page, posted
from foundation.workflow.forms import ReasonForm


def record(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    user, rechnung, today = (
        user_of(request),
        find(request, Rechnung, rechnung_id, PRUEFUNG),
        timezone.localdate(),
    )
    row = payment.payable_row(user, rechnung)
    initial = {"datum": today, "seen_open": row.offen, **vars(payment.suggestion(row, today))}

    def save(data: dict[str, Any]) -> None:
        paid = Split(data.pop("ueberweisung"), data.pop("skonto") or ZERO, data.pop("bauabzugsteuer") or ZERO)
        payment.record_payment(user, rechnung, paid=paid, **data)

    return form_page(
        request,
        ZahlungForm(initial=initial, **posted(request)),
        save,
        title=f"Zahlung zu {rechnung} erfassen",
        button="Zahlung erfassen",
        success="Die Zahlung ist erfasst.",
        cancel=rechnung,
        template="rechnung/payment.html",
        row=row,
        cautions=list(payment.cautions(row)),
        result=rechnung.result,
        conditions=conditions(rechnung.result),
        withheld=bool(initial["bauabzugsteuer"]),
        **frame(rechnung),
    )


def reverse_record(request: HttpRequest, zahlung_id: int) -> HttpResponse:
    zahlung = find(request, Zahlung, zahlung_id, PRUEFUNG)
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda data: payment.reverse_payment(user_of(request), zahlung, data["reason"]),
        title=f"Erfassung der Zahlung vom {day(zahlung.datum)} stornieren",
        intro="Der Eintrag bleibt sichtbar; eine Gegenbuchung hebt ihn auf.",
        button="Stornieren",
        cancel=zahlung.rechnung,
        **frame(zahlung.rechnung),
    )


def issue_mitteilung(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    rechnung = find(request, Rechnung, rechnung_id, PRUEFUNG)
    return form_page(
        request,
        forms.Form(**posted(request)),
        lambda data: payment.issue_mitteilung(user_of(request), rechnung),
        title="Schlusszahlungsmitteilung erstellen",
        intro="Das gesiegelte Schreiben nennt die Schlusszahlung und weist darauf hin, dass ihre vorbehaltlose "
        "Annahme Nachforderungen ausschließt (§ 16 Abs. 3 VOB/B). Erfassen Sie möglichst vorher die Zahlung, und "
        "stellen Sie das Schreiben so zu, dass Sie den Zugang nachweisen können.",
        button="Mitteilung erstellen",
        cancel=rechnung,
        **frame(rechnung),
    )


def vorbehalt(request: HttpRequest, mitteilung_id: int) -> HttpResponse:
    mitteilung = find(request, Mitteilung, mitteilung_id, PRUEFUNG)
    return form_page(
        request,
        VorbehaltForm(instance=mitteilung, **posted(request)),
        lambda data: payment.record_vorbehalt(user_of(request), mitteilung, **data),
        title="Zugang und Vorbehalt vermerken",
        intro="Ab dem Zugang hat der Auftragnehmer 28 Tage für einen Vorbehalt und weitere 28 für dessen Begründung.",
        cancel=mitteilung,
        **frame(mitteilung.rechnung),
    )

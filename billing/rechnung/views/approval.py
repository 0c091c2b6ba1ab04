"""The three certifying steps, and the steps that take a reason."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from billing.rechnung.models import Rechnung
from billing.rechnung.services import approval, claim
from billing.rechnung.services.steps import ANORDNUNG, BAU, CHECKERS, ENTERING, PRUEFUNG, STAFF, WORKFLOW
from billing.rechnung.views.common import frame
from billing.rechnung.views.reading import figures
from foundation.accounts.access import find, user_of
from foundation.german import euro
from foundation.web.pages import form_page, posted
from foundation.workflow.forms import ReasonForm, SignForm

_DECLARATIONS = {
    BAU: "Sie bescheinigen, dass die Leistung in diesem Umfang vertragsgemäß erbracht und nachgewiesen ist.",
    PRUEFUNG: "Sie bescheinigen, dass die Angaben dem Vertrag entsprechen und der Betrag richtig berechnet ist.",
    ANORDNUNG: "Sie ordnen diesen Betrag an. Die Abrechnung wird gesiegelt und lässt sich nur noch stornieren.",
}
_EFFECTS = {
    "return": "Alle Bescheinigungen werden hinfällig. Den Grund sieht der Auftragnehmer nicht.",
    "reject": "Die Rechnung geht mit diesem Grund an den Auftragnehmer zurück. Er kann eine neue stellen.",
    "discard": "Der Entwurf bleibt als verworfen in der Liste.",
}


class CertifyForm(SignForm):
    expected = forms.CharField(widget=forms.HiddenInput)


def certify(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    user, rechnung = user_of(request), find(request, Rechnung, rechnung_id, *STAFF)
    step, page = approval.certifying_step(user, rechnung), figures(request, rechnung)
    shown = page["shown"]
    if request.method != "POST" and (shown.blockers or approval.is_outdated(rechnung, shown)):
        messages.warning(request, "Dieser Schritt ist noch nicht möglich. Der Grund steht unten.")
        return redirect(rechnung)
    amount = shown.statement.ergebnis.zahlbetrag
    order = f"{'Zahlung' if amount >= 0 else 'Rückforderung'} von {euro(abs(amount))} anordnen"
    return form_page(
        request,
        CertifyForm(request, shown.content_hash, initial={"expected": rechnung.status}),
        lambda data: approval.certify(user, rechnung, data["seen"], expected=data["expected"]),
        title=f"{rechnung}: {step.button}",
        button=order if step.role == ANORDNUNG else f"{step.button} bescheinigen",
        success=f"{rechnung} ist {step.done}.",
        cancel=rechnung,
        template="rechnung/sign.html",
        declaration=_DECLARATIONS[step.role],
        **page,
    )


def with_reason(request: HttpRequest, rechnung_id: int, action: str) -> HttpResponse:
    user = user_of(request)
    rechnung = find(request, Rechnung, rechnung_id, *(ENTERING if action == "discard" else STAFF))
    step = WORKFLOW.step(user, rechnung, action)
    if action == "discard":
        claim.require_own_draft(user, rechnung)
    service = {"return": approval.send_back, "reject": approval.reject, "discard": claim.discard}[action]
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda data: service(user, rechnung, data["reason"]),
        title=f"{rechnung}: {step.button}",
        intro=_EFFECTS[action] if rechnung.eingang or action != "reject" else "Der Vorgang wird verworfen.",
        button=step.button,
        cancel=rechnung,
        **frame(rechnung),
    )


@require_POST
def restart(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    rechnung = find(request, Rechnung, rechnung_id, *STAFF)
    approval.void_outdated(rechnung.vertrag)
    return redirect(rechnung)


def cancel(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    rechnung = find(request, Rechnung, rechnung_id, *CHECKERS)
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda data: approval.request_cancellation(user_of(request), rechnung, data["reason"]),
        title=f"{rechnung} stornieren",
        intro="Die Abrechnung bleibt erhalten. Eine Stornierung hebt sie auf, sobald sie selbst geprüft und "
        "angeordnet ist. Schon Gezahltes wird dann zur Rückforderung und mit der nächsten Rechnung verrechnet.",
        button="Stornierung veranlassen",
        cancel=rechnung,
        **frame(rechnung),
    )

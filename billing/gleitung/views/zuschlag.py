from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from billing.gleitung.forms.zuschlag import ZuschlagForm
from billing.gleitung.services import zuschlag as services
from contracts.vergabe import plan
from contracts.vergabe.models import Angebot
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.web.pages import form_page, posted


def award(request: HttpRequest, angebot_id: int) -> HttpResponse:
    user, angebot = user_of(request), find(request, Angebot, angebot_id, Role.VERWALTUNG)
    vergabe = angebot.vergabe
    if not vergabe.is_open:
        return redirect(angebot)
    try:
        result = services.awardable(vergabe, angebot)
    except Refusal as refusal:
        messages.warning(request, f"Der Zuschlag ist noch nicht möglich. {refusal}")
        return redirect(angebot)
    form = ZuschlagForm(user, result, **posted(request))
    return form_page(
        request,
        form,
        lambda _: reverse("vertrag:members", args=[services.award(user, angebot, **form.arguments()).pk]),
        title=f"Zuschlag an {angebot}",
        button="Zuschlag erteilen und Vertrag anlegen",
        cancel=angebot,
        success="Der Vertrag ist aus dem Angebot angelegt. Bitte benennen Sie jetzt die Beteiligten.",
        template="vergabe/zuschlag.html",
        result=result,
        **plan.context(vergabe),
    )

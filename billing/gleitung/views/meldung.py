from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from billing.gleitung import comparison, repeats
from billing.gleitung.agreement import verzeichnis
from billing.gleitung.forms.meldung import DelayForm, FilesForm
from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.models.meldung import LIVE
from billing.gleitung.rows import Verzeichnis
from billing.gleitung.services import meldung as services
from billing.gleitung.views.entering import can_retype
from billing.gleitung.views.frame import under
from foundation.accounts.access import find, user_of
from foundation.documents import queue, store
from foundation.web.notices import Flag
from foundation.web.pages import form_page, posted
from foundation.workflow import services as workflow
from foundation.workflow.forms import ReasonForm, SignForm

_ROWS_A_PAGE = 200


def _warnings(meldung: Monatsmeldung, rows: Sequence[Zeile], has_files: bool) -> Iterator[Flag]:
    yield from repeats.same_file(meldung.vertrag, meldung.datei, meldung)
    if not has_files and any(row.nachgewiesen for row in rows):
        yield Flag("Nachweis ohne Anlage", "Ein Betrag gilt als nachgewiesen, aber keine Datei liegt bei.")
    yield from repeats.same_content(meldung.vertrag, rows)


def _content(request: HttpRequest, meldung: Monatsmeldung) -> dict[str, Any]:
    entries = {entry.pk: entry for entry in verzeichnis(meldung.vertrag)}
    rows = list(meldung.zeilen.select_related("ersetzt__meldung"))
    for row in rows:
        row.eintrag = entries[row.eintrag_id]
    page = Paginator(rows, _ROWS_A_PAGE).get_page(request.GET.get("page"))
    newer = Zeile.objects.filter(ersetzt__meldung=meldung, meldung__status__in=LIVE).select_related("meldung")
    successors = {row.ersetzt_id: row.meldung for row in newer}
    documents = list(store.of(meldung).exclude(purpose="meldung"))
    live = meldung.status in LIVE
    return {
        "meldung": meldung,
        "page": page,
        "rows": [(row, successors.get(row.pk)) for row in page],
        "documents": documents,
        "flags": list(islice(_warnings(meldung, rows, bool(documents)), 20)) if live else [],
        "lines": comparison.around(meldung.vertrag, rows) if live else [],
        **under("meldungen", meldung.vertrag),
    }


@require_safe
def detail(request: HttpRequest, monatsmeldung_id: int) -> HttpResponse:
    user, meldung = user_of(request), find(request, Monatsmeldung, monatsmeldung_id)
    roles = meldung.roles_of(user)
    is_party = bool(roles & set(services.PARTIES))
    steps = services.steps_for(user, meldung)
    page = {
        "title": str(meldung),
        "steps": [(step, reverse(f"gleitung:{step.action}", args=[meldung.pk])) for step in steps],
        "may_attach": is_party and meldung.status in LIVE,
        "may_correct": is_party and meldung.is_accepted,
        "may_delay": services.AG in roles and meldung.is_accepted,
        "may_retype": is_party and can_retype(meldung),
        "may_reprint": meldung.is_accepted and bool(roles & set(services.PDF_ROLES)),
        "returned": workflow.history(meldung).filter(action="return").first(),
        "job": queue.of(meldung).filter(kind=services.PDF_JOB).last(),
        "vermerke": workflow.history(meldung),
    }
    return render(request, "gleitung/meldung.html", page | _content(request, meldung))


def accept(request: HttpRequest, monatsmeldung_id: int) -> HttpResponse:
    user, meldung = user_of(request), find(request, Monatsmeldung, monatsmeldung_id, services.AG)
    services.WORKFLOW.step(user, meldung, "accept")
    return form_page(
        request,
        SignForm(request, meldung.content_hash()),
        lambda data: services.accept(user, meldung, data["seen"]),
        title=f"{meldung} prüfen und annehmen",
        button="Monatsmeldung annehmen",
        cancel=meldung,
        success=f"{meldung} ist angenommen.",
        template="gleitung/accept.html",
        **_content(request, meldung),
    )


def send_back(request: HttpRequest, monatsmeldung_id: int) -> HttpResponse:
    user, meldung = user_of(request), find(request, Monatsmeldung, monatsmeldung_id, *services.PARTIES)
    step = services.returning_step(user, meldung)
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda data: services.send_back(user, meldung, data["reason"]),
        title=f"{meldung} {step.button.lower()}",
        intro="Die Meldung bleibt in der Akte und zählt nicht. Beide Seiten sehen den Grund.",
        button=step.button,
        cancel=meldung,
        success=f"{meldung} wurde {step.done}.",
        **under("meldungen", meldung.vertrag),
    )


def attach(request: HttpRequest, monatsmeldung_id: int) -> HttpResponse:
    meldung = find(request, Monatsmeldung, monatsmeldung_id, *services.PARTIES)
    return form_page(
        request,
        FilesForm(**posted(request)),
        lambda data: services.attach(user_of(request), meldung, data["anlagen"]),
        title=f"Anlagen zu {meldung}",
        intro="Beide Seiten sehen die Dateien. Ein Nachweis für einen Nachunternehmer zählt erst, "
        "wenn sein Betrag in der Zeile steht; nutzen Sie dafür „Berichtigen“.",
        button="Beifügen",
        cancel=meldung,
        **under("meldungen", meldung.vertrag),
    )


def delay(request: HttpRequest, monatsmeldung_id: int) -> HttpResponse:
    meldung = find(request, Monatsmeldung, monatsmeldung_id, services.AG)

    def save(data: dict[str, Any]) -> str:
        oz = data["oz"] and Verzeichnis(meldung.vertrag).find_oz(data["oz"])
        stated = services.state_delay(user_of(request), meldung, data["soll_monat"], data["reason"], oz)
        return reverse("gleitung:accept", args=[stated.pk])

    return form_page(
        request,
        DelayForm(**posted(request)),
        save,
        title=f"Verzug feststellen: {meldung}",
        intro="Hat der Auftragnehmer eine Frist schuldhaft überschritten, gilt der niedrigere Preis aus "
        "Soll-Monat und Monat der Leistung. Für eine einzelne Zeile oder einen Teil nutzen Sie „Berichtigen“.",
        button="Weiter zur Annahme",
        cancel=meldung,
        **under("meldungen", meldung.vertrag),
    )


@require_POST
def reprint(request: HttpRequest, monatsmeldung_id: int) -> HttpResponse:
    meldung = find(request, Monatsmeldung, monatsmeldung_id)
    services.request_pdf(user_of(request), meldung)
    return redirect(meldung)

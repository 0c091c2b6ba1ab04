from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from contracts.vergabe import wertung
from contracts.vergabe.forms import GrundForm, RulesForm, TypedAngebotForm, WahlForm
from contracts.vergabe.models import Angebot, Vergabe
from contracts.vergabe.services import bidding
from contracts.vergabe.views.planning import frame
from contracts.vertrag.lv.oz import OzIndex
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.journal.memo import remembered
from foundation.web.grid import grid
from foundation.web.pages import form_page, posted

POSITIONS_A_PAGE = 200
_scored = remembered(wertung.context)


@require_safe
def scores(request: HttpRequest, vergabe_id: int) -> HttpResponse:
    vergabe = find(request, Vergabe, vergabe_id)
    return render(request, "vergabe/wertung.html", frame(request, vergabe) | _scored(vergabe))


def rules(request: HttpRequest, vergabe_id: int) -> HttpResponse:
    vergabe = find(request, Vergabe, vergabe_id, Role.VERWALTUNG)
    index = OzIndex(position.oz for position in vergabe.lv.positionen)
    held = [
        {"grund": ", ".join(grund), "wahl": ", ".join(way)}
        for grund, *ways in vergabe.wahlgruppen
        for way in ways
    ]
    rows = grid(request, WahlForm, "Grund- und Wahlausführungen", initial=held, index=index)

    def save(data: dict[str, Any]) -> None:
        choices: dict[tuple[str, ...], list[list[str]]] = {}
        for row in rows.rows:
            choices.setdefault(tuple(row["grund"]), [row["grund"]]).append(row["wahl"])
        bidding.set_rules(user_of(request), vergabe, wahlgruppen=list(choices.values()), **data)

    initial = {
        "seen": vergabe.version_wertung,
        "mit_bedarf": vergabe.mit_bedarf,
        "unwesentlich": ", ".join(vergabe.unwesentlich),
    }
    return form_page(
        request,
        RulesForm(index=index, initial=initial, **posted(request)),
        save,
        title="Wertungsregeln",
        intro="Von Grund- und Wahlausführung zählt bei jedem Bieter die günstigste. Geben Sie jeder Wahlausführung "
        "eine Zeile; hat eine Ausführung mehrere OZ, trennen Sie sie durch Komma.",
        cancel=reverse("vergabe:wertung", args=[vergabe.pk]),
        success="Die Wertungsregeln sind gespeichert.",
        grids=[rows],
    )


def _angebot_page(request: HttpRequest, vergabe: Vergabe, angebot: Angebot | None) -> HttpResponse:
    asked = [position for position in vergabe.lv.positionen if not position.entfaellt]
    page = Paginator(asked, POSITIONS_A_PAGE).get_page(request.GET.get("page"))
    initial = angebot and {
        "seen": angebot.version,
        "bieter": angebot.bieter,
        "nachlass_prozent": angebot.lv.nachlass_prozent,
        "lohngleitung": angebot.lohngleitung or None,
        "ausschluss": angebot.ausschluss,
    }

    def save(data: dict[str, Any]) -> Any:
        saved = bidding.save_angebot(user_of(request), vergabe, angebot, **data)
        if page.has_next() and "weiter" in request.POST:
            return f"{reverse('vergabe:angebot-edit', args=[saved.pk])}?page={page.next_page_number()}"
        return saved

    return form_page(
        request,
        TypedAngebotForm(vergabe, angebot, list(page), initial=initial, **posted(request)),
        save,
        title=f"Angebot von {angebot}" if angebot else "Angebot eingeben",
        cancel=reverse("vergabe:wertung", args=[vergabe.pk]),
        success="Das Angebot ist gespeichert.",
        template="vergabe/angebot.html",
        page=page,
        angebot=angebot,
    )


def add_angebot(request: HttpRequest, vergabe_id: int) -> HttpResponse:
    return _angebot_page(request, find(request, Vergabe, vergabe_id, Role.VERWALTUNG), None)


def edit_angebot(request: HttpRequest, angebot_id: int) -> HttpResponse:
    angebot = find(request, Angebot, angebot_id, Role.VERWALTUNG)
    return _angebot_page(request, angebot.vergabe, angebot)


def remove_angebot(request: HttpRequest, angebot_id: int) -> HttpResponse:
    angebot = find(request, Angebot, angebot_id, Role.VERWALTUNG)
    return form_page(
        request,
        GrundForm(**posted(request)),
        lambda data: bidding.remove_angebot(user_of(request), angebot, data["grund"]),
        title=f"Angebot von {angebot} entfernen",
        intro="Nur für ein irrtümlich erfasstes Angebot. Einen Ausschluss tragen Sie unter „Bearbeiten“ ein.",
        button="Angebot entfernen",
        cancel=angebot,
    )

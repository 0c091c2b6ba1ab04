from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from billing.gleitung import comparison, standing
from billing.gleitung.agreement import klausel_of
from billing.gleitung.forms.klausel import EintragForm, GapForm, MoveForm, SuccessorForm
from billing.gleitung.klausel.explain import ExplainedRow, base_steps
from billing.gleitung.models import Eintrag
from billing.gleitung.services import klausel as services
from billing.gleitung.services import wechsel
from billing.gleitung.views.frame import under
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, holds, user_of
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.money import total
from foundation.web.lists import PAGE_SIZE
from foundation.web.pages import form_methods, form_page, posted, show_refusal
from foundation.workflow.forms import ReasonForm


def _coverage(entry: Eintrag) -> comparison.Line:
    found = comparison.totals(comparison.compare(entry.vertrag, [entry]))
    return found[0] if found else comparison.Line(entry, None)


def _calculation(entry: Eintrag, page_number: str | None) -> dict[str, Any]:
    try:
        result = standing.of_entry(standing.required(entry.vertrag), entry.pk)
    except Refusal as refusal:
        return {"faults": refusal.messages}
    case, lines = result.case, result.rows_by_entry()[entry.key]
    page = Paginator(lines, PAGE_SIZE).get_page(page_number)
    return {
        "item": {"entry": case.verzeichnis[entry.key], "steps": base_steps(case, result.bases[entry.key])},
        "subtotal": total(line.betrag for line in lines if line.betrag),
        "rows": [ExplainedRow(result, line) for line in page],
        "page": page,
    }


@require_safe
def detail(request: HttpRequest, eintrag_id: int) -> HttpResponse:
    entry = find(request, Eintrag, eintrag_id)
    page = {
        "title": str(entry),
        "eintrag": entry,
        "coverage": _coverage(entry),
        "moves": entry.wechsel.select_related("alt", "neu", "user"),
        "gaps": entry.luecken.select_related("user"),
        "removable": services.removable(entry),
        "may_excuse": holds(user_of(request), entry, *services.GAP_ROLES),
    }
    page |= _calculation(entry, request.GET.get("page")) | under("klausel", entry.vertrag)
    return render(request, "gleitung/eintrag.html", page)


@form_methods
def add(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, Role.VERWALTUNG)
    if (klausel := klausel_of(vertrag)) is None:
        return redirect("gleitung:terms", vertrag.pk)

    def save(data: dict[str, Any]) -> None:
        del data["version"]
        services.add_eintrag(user_of(request), vertrag, **data)

    return form_page(
        request,
        EintragForm(klausel, None, **posted(request)),
        save,
        title="Eintrag im Verzeichnis anlegen",
        cancel=klausel,
        success="Der Eintrag steht im Verzeichnis.",
        template="gleitung/eintrag_form.html",
        **under("klausel", vertrag),
    )


def edit(request: HttpRequest, eintrag_id: int) -> HttpResponse:
    entry = find(request, Eintrag, eintrag_id, Role.VERWALTUNG)
    return form_page(
        request,
        EintragForm(entry.vertrag.klausel, entry, **posted(request)),
        lambda data: services.change_eintrag(user_of(request), entry, **data),
        title=f"{entry} bearbeiten",
        cancel=entry,
        success="Der Eintrag ist gespeichert.",
        template="gleitung/eintrag_form.html",
        **under("klausel", entry.vertrag),
    )


def remove(request: HttpRequest, eintrag_id: int) -> HttpResponse:
    entry = find(request, Eintrag, eintrag_id, Role.VERWALTUNG)
    return form_page(
        request,
        ReasonForm(**posted(request)),
        lambda data: services.remove_eintrag(user_of(request), entry, data["reason"]),
        title=f"{entry} aus dem Verzeichnis entfernen",
        button="Entfernen",
        cancel=entry.vertrag.klausel,
        success="Der Eintrag ist entfernt.",
        **under("klausel", entry.vertrag),
    )


def excuse(request: HttpRequest, eintrag_id: int) -> HttpResponse:
    entry = find(request, Eintrag, eintrag_id, *services.GAP_ROLES)

    def save(data: dict[str, Any]) -> None:
        services.excuse_gap(user_of(request), entry, **data)

    gap = -_coverage(entry).difference
    return form_page(
        request,
        GapForm(initial={"stoffmenge": gap if gap > 0 else None}, **posted(request)),
        save,
        title=f"Lücke begründen: {entry}",
        intro="Die Schlussrechnung wartet, bis die abgerechnete Menge gemeldet ist; sonst blieben gefallene "
        "Preise unberücksichtigt. Ergänzen Sie die Zeilen, wenn Sie den Monat kennen. Ihr Grund steht in der "
        "Schlussrechnung.",
        button="Lücke zulassen",
        cancel=entry,
        success="Der Grund ist vermerkt.",
        **under("klausel", entry.vertrag),
    )


@form_methods
def move(request: HttpRequest, eintrag_id: int) -> HttpResponse:
    """The choice travels in the address, so its effect is shown before anything is posted."""
    entry = find(request, Eintrag, eintrag_id, Role.VERWALTUNG)
    choice = SuccessorForm(entry.vertrag.klausel, request.GET or None)
    page = {"title": f"Reihe wechseln: {entry}", "eintrag": entry, **under("klausel", entry.vertrag)}
    try:
        effect = wechsel.effect(entry, **choice.cleaned_data) if choice.is_valid() else None
    except Refusal as refusal:
        show_refusal(choice, refusal)
        effect = None
    if effect is None:
        return render(request, "gleitung/wechsel_choice.html", page | {"form": choice})

    def save(data: dict[str, Any]) -> None:
        wechsel.move(user_of(request), entry, **choice.cleaned_data, **data)

    return form_page(
        request,
        MoveForm(request, effect.hash),
        save,
        button="Reihe wechseln",
        cancel=entry,
        success="Die Reihe ist gewechselt. Die nächste Rechnung weist darauf hin.",
        template="gleitung/wechsel.html",
        effect=effect,
        **page,
    )

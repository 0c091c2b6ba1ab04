"""Entering, editing and replacing tickets."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from contracts.mengen import services as records
from contracts.vertrag.models import Vertrag
from contracts.vertrag.oz_field import Positions
from contracts.wiegeschein import checks, export, forms, services
from contracts.wiegeschein.models import Wiegeschein
from foundation.accounts.access import find, user_of
from foundation.errors import Refusal
from foundation.web.grid import Grid, grid
from foundation.web.pages import download, form_page, posted


def _tickets(head: dict[str, Any], rows: Grid) -> list[Wiegeschein]:
    """Each fault is marked in its cell."""
    scheine = []
    for row in rows.forms:
        if row.cleaned_data:
            scheine.append(schein := forms.ticket(head, row.cleaned_data))
            for field, cause in checks.printed_faults(schein):
                if field not in row.fields:
                    raise Refusal(cause, field=field)
                row.add_error(field, cause)
    if any(row.errors for row in rows.forms):
        raise Refusal("Es wurde noch kein Schein gespeichert.")
    return scheine


def _page(
    request: HttpRequest,
    vertrag: Vertrag,
    title: str,
    source: Wiegeschein | None = None,
    *,
    editing: bool = False,
) -> HttpResponse:
    """A `source` fills the page: it is saved to when `editing`, and else replaced."""
    user = user_of(request)
    head: dict[str, Any] = {"datum": timezone.localdate(), "baustelle": vertrag.baustelle}
    initial = []
    if source:
        head = {name: getattr(source, name) for name in forms.HeadForm.base_fields if name != "masse"}
        initial = [{name: getattr(source, name) for name in forms.TicketRow.base_fields}]
    replacing = source is not None and (source.is_replacement or not editing)
    form = forms.HeadForm(initial=head, replacing=replacing, positions=Positions(vertrag), **posted(request))
    form.fields["datum"].widget.attrs["autofocus"] = not form.is_bound
    rows = grid(request, forms.TicketRow, "Scheine", initial=initial, fixed=bool(source))

    def save(data: dict[str, Any]) -> Any:
        scheine = _tickets(data, rows)
        if source is None:
            return services.create_scheine(user, vertrag, scheine)[0].day_url()
        if len(scheine) != 1:
            raise Refusal("Bitte tragen Sie genau einen Schein ein.")
        if editing:
            return services.change_schein(user, source, data["version"], scheine[0])
        scheine[0].ersetzt = source
        return services.create_scheine(user, vertrag, scheine)[0]

    index = reverse("wiegeschein:tage", args=[vertrag.pk])
    return form_page(
        request,
        form,
        save,
        title=title,
        button="Entwurf speichern" if source else "Entwürfe speichern",
        cancel=source or index,
        grids=[rows],
        template="wiegeschein/form.html",
        unfolded=form.is_bound or any(head.get(name) for name in form.FOLDED),
        vertrag=vertrag,
        section=index,
    )


def new(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    return _page(request, find(request, Vertrag, vertrag_id, *records.PARTIES), "Wiegescheine erfassen")


def edit(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    schein = find(request, Wiegeschein, nachweis_id, *records.PARTIES)
    if request.method != "POST":
        records.require_own_draft(user_of(request), schein)
    return _page(request, schein.vertrag, f"{schein} bearbeiten", schein, editing=True)


def replace(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    schein = find(request, Wiegeschein, nachweis_id, *records.PARTIES)
    records.require_in_force(schein)
    return _page(request, schein.vertrag, f"{schein} ersetzen", schein)


def proof(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    user, schein = user_of(request), find(request, Wiegeschein, nachweis_id, *records.PARTIES)
    return form_page(
        request,
        forms.ProofForm(**posted(request)),
        lambda d: services.add_proof(user, schein, *d["file"], whole_day=d["whole_day"]),
        title=f"Entsorgungsnachweis zu Schein {schein.scheinnummer}",
        button="Beifügen",
        cancel=schein,
        success="Der Entsorgungsnachweis ist beigefügt.",
        vertrag=schein.vertrag,
        section=reverse("mengen:nachweise", args=[schein.vertrag_id]),
    )


@require_safe
def template(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    find(request, Vertrag, vertrag_id)
    return download("Vorlage Wiegescheine.xlsx", export.template())

"""Entering, editing, continuing and replacing a sheet."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from contracts.aufmass import forms as sheet_forms
from contracts.aufmass.models import Aufmassblatt, Messung, Sollblatt
from contracts.aufmass.services import berechnung as berechnungen
from contracts.aufmass.services.blatt import change_blatt, create_blatt, require_typed
from contracts.mengen import services as records
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from contracts.vertrag.oz_field import Positions
from foundation.accounts.access import find, user_of
from foundation.months import Month
from foundation.web.grid import grid
from foundation.web.pages import form_page, posted


@dataclass(frozen=True)
class Variant:
    model: Any
    head: type[sheet_forms.HeadForm]
    row: type[sheet_forms.Row]
    title: str
    help: str


VARIANTS = {
    "aufmass": Variant(
        Aufmassblatt,
        sheet_forms.AufmassForm,
        sheet_forms.MessungRow,
        "Neues Aufmaßblatt",
        "Tragen Sie nur Maße ein, keine Ergebnisse: Die Mengenberechnung multipliziert die ausgefüllten Felder. "
        "„Wert“ nimmt ein Gewicht oder weitere Maße wie Trapez(3;4;1,5). Ein Abzug hat die Anzahl -1. "
        "Stationen: 1+250,5. Eine Leistung ohne OZ beschreiben Sie ausführlich.",
    ),
    "soll": Variant(
        Sollblatt,
        sheet_forms.SollForm,
        sheet_forms.SollRow,
        "Neues Soll-Daten-Blatt",
        "Tragen Sie die Maße der Zeichnung ein und die Ist-Menge nur, wenn die Ausführung abweicht: "
        "Der niedrigere Wert zählt. Nach dem Speichern fügen Sie die Zeichnung als Anlage bei.",
    ),
    "pauschal": Variant(
        Aufmassblatt,
        sheet_forms.PauschalForm,
        sheet_forms.PauschalRow,
        "Fortschritt einer Pauschale feststellen",
        "Geben Sie an, wie viel Prozent seit der letzten Feststellung hinzugekommen sind. Ein Abschnitt oder "
        "„Vertrag“ gilt für alle pauschalierten Positionen darin, ohne Nachträge.",
    ),
}


def _variant_of(blatt: Any) -> str:
    return "soll" if isinstance(blatt, Sollblatt) else "pauschal" if blatt.pauschal else "aufmass"


def _find(request: HttpRequest, nachweis_id: int, *, signed: bool = False) -> Any:
    blatt: Any = find(request, Nachweis, nachweis_id, *records.PARTIES).specific
    if not isinstance(blatt, Aufmassblatt | Sollblatt):
        raise Http404
    if signed:
        records.require_in_force(blatt)
    return blatt


def _head_of(blatt: Any) -> dict[str, Any]:
    head = {name: getattr(blatt, name) for name in VARIANTS[_variant_of(blatt)].head.base_fields}
    return head | {"anschluss": head.get("anschluss") and head["anschluss"].nummer}


def _page(
    request: HttpRequest,
    vertrag: Vertrag,
    variant: str,
    head: dict[str, Any],
    rows: list[dict[str, Any]],
    *,
    title: str = "",
    editing: Any = None,
    **fixed: Any,
) -> HttpResponse:
    user, shape = user_of(request), VARIANTS[variant]
    form = shape.head(vertrag=vertrag, initial=head, **posted(request))
    replacing = any(row.get("ersetzt") for row in rows)
    lines = grid(
        request, shape.row, "Zeilen", initial=rows, positions=Positions(vertrag), replacing=replacing
    )

    def save(data: dict[str, Any]) -> Nachweis:
        fields = dict(data)
        version, messungen = fields.pop("version"), [Messung(**row) for row in lines.rows]
        if editing:
            return change_blatt(user, editing, version, messungen, **fields)
        lump = {"pauschal": True} if variant == "pauschal" else {}
        return create_blatt(user, vertrag, shape.model(**fields, **fixed, **lump), messungen)

    index = reverse("mengen:nachweise", args=[vertrag.pk])
    rare = ["dritter", "anschluss", "verfahren", "geraet", "genauigkeit", "gelaende", "bemerkung"]
    return form_page(
        request,
        form,
        save,
        title=title or shape.title,
        button="Entwurf speichern",
        cancel=editing or index,
        grids=[lines],
        template="aufmass/blatt_form.html",
        vertrag=vertrag,
        section=index,
        help=shape.help,
        rare=rare,
        unfolded=bool(posted(request))
        or any(head.get(name) not in (None, "", False, "hand") for name in rare),
    )


def new(request: HttpRequest, vertrag_id: int, variant: str) -> HttpResponse:
    vertrag, today = find(request, Vertrag, vertrag_id, *records.PARTIES), timezone.localdate()
    return _page(request, vertrag, variant, {"datum": today, "monat": Month.of(today)}, [])


def edit(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    blatt = _find(request, nachweis_id)
    records.require_own_draft(user_of(request), blatt)
    require_typed(blatt)
    variant = _variant_of(blatt)
    rows = [
        VARIANTS[variant].row.initial_of(line) | {"ersetzt": line.ersetzt and line.ersetzt.short}
        for line in blatt.lines
    ]
    title = f"{blatt} bearbeiten"
    return _page(request, blatt.vertrag, variant, _head_of(blatt), rows, title=title, editing=blatt)


def continue_(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    blatt, today = _find(request, nachweis_id, signed=True), timezone.localdate()
    if _variant_of(blatt) != "aufmass":
        raise Http404
    head = {"datum": today, "monat": Month.of(today), "ort": blatt.ort, "dritter": blatt.dritter}
    last = blatt.messungen.latest("nr")
    rows = [{"position": last.position, "von": last.bis}]
    return _page(request, blatt.vertrag, "aufmass", head | {"anschluss": blatt.nummer}, rows)


def replace(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    old = _find(request, nachweis_id, signed=True)
    variant, head = _variant_of(old), _head_of(old) | {"datum": timezone.localdate()}
    rows = [VARIANTS[variant].row.initial_of(line) for line in old.lines if not line.replaced_by]
    return _page(request, old.vertrag, variant, head, rows, title=f"{old} vollständig ersetzen", ersetzt=old)


def replace_lines(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    """First the lines are chosen, by GET; then they stand in the grid of a new sheet."""
    old = _find(request, nachweis_id, signed=True)
    valid, title = [line for line in old.lines if not line.replaced_by], f"Zeilen von {old} ersetzen"
    chosen = [line for line in valid if str(line.nr) in request.GET.getlist("zeile")]
    if not chosen:
        page = {"template": "aufmass/choose_lines.html", "vertrag": old.vertrag, "lines": valid}
        page["section"] = reverse("mengen:nachweise", args=[old.vertrag_id])
        return form_page(request, forms.Form(), lambda _: None, title=title, cancel=old, **page)
    variant, head = _variant_of(old), _head_of(old) | {"datum": timezone.localdate()}
    rows = [VARIANTS[variant].row.initial_of(line) | {"ersetzt": line.short} for line in chosen]
    return _page(request, old.vertrag, variant, head, rows, title=title)


def assign(request: HttpRequest, nachweis_id: int, messung_id: int) -> HttpResponse:
    blatt = find(request, Nachweis, nachweis_id, records.AG)
    line = get_object_or_404(blatt.messungen, pk=messung_id)
    return form_page(
        request,
        sheet_forms.AssignForm(positions=Positions(blatt.vertrag), **posted(request)),
        lambda data: berechnungen.assign(user_of(request), line, data["position"]),
        title=f"{line} einem Nachtrag zuordnen",
        intro=f"{line.text} (Maße: {line.product})",
        button="Zuordnen",
        cancel=blatt,
        success="Die Zeile ist zugeordnet, der Vorbehalt entfällt.",
        vertrag=blatt.vertrag,
        section=reverse("mengen:nachweise", args=[blatt.vertrag_id]),
    )

"""Checking the lines of a contractor's file, and exporting the Mengenbuch."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse

from contracts.aufmass import export
from contracts.aufmass.forms import cited
from contracts.aufmass.models import Entscheidung, Mengenberechnung, Messung, Rechenzeile
from contracts.aufmass.rechenkern import MAX_LENGTH
from contracts.aufmass.services import pruefung
from contracts.aufmass.views.berechnung import frame, worked_out
from contracts.aufmass.views.formulas import VersionForm
from contracts.aufmass.working import Worked
from contracts.mengen import ledger
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.web.grid import grid
from foundation.web.pages import form_methods, form_page, posted

LINES_A_PAGE = 100


class DecisionRow(forms.Form):
    entscheidung = forms.ChoiceField(
        label="Prüfung", choices=[(d.value, d.label) for d in pruefung.DECISIONS]
    )
    korrektur = forms.CharField(label="Richtiger Ansatz", max_length=MAX_LENGTH, required=False)
    grund = forms.CharField(label="Grund", max_length=1000, required=False)
    quelle = forms.CharField(label="Blatt/Zeile", required=False, widget=forms.TextInput({"class": "tiny"}))

    def __init__(self, *args: Any, vertrag: Vertrag, **options: Any) -> None:
        super().__init__(*args, **options)
        self.vertrag = vertrag

    def clean_quelle(self) -> Messung | None:
        return cited(self.vertrag, self.cleaned_data["quelle"])


class FinishForm(VersionForm):
    nachgerechnet = forms.BooleanField(label="Ich habe die markierten Zeilen nachgerechnet.")


def _open(request: HttpRequest, berechnung_id: int) -> tuple[Mengenberechnung, Worked]:
    """What is saved never rests on remembered lines."""
    berechnung = find(request, Mengenberechnung, berechnung_id, Role.BAUUEBERWACHUNG)
    pruefung.require_checkable(berechnung)
    return berechnung, Worked.of(berechnung) if request.method == "POST" else worked_out(berechnung)[0]


def _initial(line: Rechenzeile) -> dict[str, Any]:
    same = {name: getattr(line, name) for name in ("entscheidung", "korrektur", "grund")}
    return same | {"quelle": line.quelle.short if line.quelle else ""}


def _with_comments(lines: list[Rechenzeile]) -> list[tuple[Rechenzeile, list[str]]]:
    """The lines to check, each with the text lines before it."""
    result, comments = [], []
    for line in lines:
        if line.art == "text":
            comments.append(line.text)
            continue
        if pruefung.is_checkable(line):
            result.append((line, comments))
        comments = []
    return result


def check(request: HttpRequest, berechnung_id: int) -> HttpResponse:
    berechnung, worked = _open(request, berechnung_id)
    page = Paginator(_with_comments(worked.lines), LINES_A_PAGE).get_page(request.GET.get("page"))
    initial = [_initial(line) for line, _ in page]
    rows = grid(request, DecisionRow, "Zeilen", initial=initial, fixed=True, vertrag=berechnung.vertrag)

    def save(data: dict[str, Any]) -> str:
        if len(rows.rows) != len(page):
            raise Refusal("Die Seite passt nicht mehr zu den Zeilen. Bitte öffnen Sie sie neu.")
        made = {line.nr: pruefung.Decision(**row) for (line, _), row in zip(page, rows.rows, strict=True)}
        pruefung.decide(user_of(request), berechnung, data["version"], made)
        if page.has_next():
            return f"{request.path}?page={page.next_page_number()}"
        return reverse("aufmass:finish", args=[berechnung.pk])

    return form_page(
        request,
        VersionForm(initial={"version": berechnung.version}, **posted(request)),
        save,
        title=f"{berechnung}: Zeilen prüfen",
        button="Speichern und weiter",
        cancel=berechnung,
        grids=[rows],
        template="aufmass/check.html",
        page=page,
        pairs=list(zip(page, rows.forms, strict=False)),
        **frame(berechnung),
    )


def finish(request: HttpRequest, berechnung_id: int) -> HttpResponse:
    berechnung, worked = _open(request, berechnung_id)
    undecided = [line for line in worked.lines if line.entscheidung == Entscheidung.OFFEN]
    marked = [line for line in undecided if line.unsicher or line.vorher_id]

    def save(data: dict[str, Any]) -> Any:
        done = pruefung.finish(user_of(request), berechnung, data["version"])
        return done.blatt if done.status == done.Status.WARTET else done

    return form_page(
        request,
        (FinishForm if marked else VersionForm)(initial={"version": berechnung.version}, **posted(request)),
        save,
        title=f"{berechnung}: Prüfung abschließen",
        button="Offene Zeilen anerkennen und abschließen" if undecided else "Prüfung abschließen",
        cancel=berechnung,
        success="Die Prüfung ist abgeschlossen.",
        template="aufmass/finish.html",
        undecided=len(undecided),
        lines=marked,
        totals=worked.totals,
        **frame(berechnung),
    )


@form_methods
def export_file(request: HttpRequest, vertrag_id: int, suffix: str) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    back = reverse("mengen:mengenbuch", args=[vertrag.pk])
    rows = ledger.standing(vertrag.buchungen.all()).count()
    return export.FILES[suffix].respond(request, vertrag, rows, back=back, section=back)

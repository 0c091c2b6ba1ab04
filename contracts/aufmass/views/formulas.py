"""Editing the lines of a Mengenberechnung, with the server's results shown while typing."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.http import require_POST

from contracts.aufmass.models import Mengenberechnung, Messung, Rechenzeile
from contracts.aufmass.rechenkern import CATALOGUE, MAX_LENGTH, Kind
from contracts.aufmass.services import berechnung as services
from contracts.aufmass.views.berechnung import frame
from foundation import german, inputs
from foundation.accounts.access import find, user_of
from foundation.web.grid import Grid, grid
from foundation.web.pages import form_page, posted

KINDS = (Kind.HELPER, Kind.SUBTOTAL, Kind.POSITION_SUM, Kind.ESTIMATED, Kind.TEXT)


class VersionForm(forms.Form):
    version = inputs.version_field()


def _tiny() -> forms.TextInput:
    return forms.TextInput({"class": "tiny", "autocomplete": "off"})


class FormulaRow(forms.Form):
    adresse = forms.RegexField(
        r"^[\w.]+$", label="Adresse", max_length=12, required=False, widget=_tiny(), strip=True
    )
    quelle = forms.IntegerField(label="Zeile im Blatt", required=False, widget=_tiny())
    art = forms.ChoiceField(
        label="Art", required=False, choices=[("", Kind.NORMAL.label), *((k.value, k.label) for k in KINDS)]
    )
    text = forms.CharField(label="Text", max_length=2000, required=False)
    faktor = inputs.NumberField(label="Faktor", required=False, max_digits=12)
    ansatz = forms.CharField(
        label="Rechenansatz",
        max_length=MAX_LENGTH,
        required=False,
        widget=forms.TextInput({"class": "formula"}),
    )

    def __init__(self, *args: Any, sources: dict[int, Messung], **options: Any) -> None:
        super().__init__(*args, **options)
        self.sources = sources

    def clean_quelle(self) -> Messung | None:
        nr = self.cleaned_data["quelle"]
        if nr is not None and nr not in self.sources:
            raise forms.ValidationError(f"Das Blatt hat keine Zeile {nr}.")
        return self.sources.get(nr)

    def clean_art(self) -> str:
        return self.cleaned_data["art"] or Kind.NORMAL.value

    def clean_faktor(self) -> Decimal:
        return Decimal(1) if self.cleaned_data["faktor"] is None else self.cleaned_data["faktor"]


def _initial(line: Rechenzeile) -> dict[str, Any]:
    return {name: getattr(line, name) for name in ("adresse", "text", "ansatz")} | {
        "quelle": line.quelle.nr if line.quelle else None,
        "art": "" if line.art == Kind.NORMAL else line.art,
        "faktor": None if line.faktor == 1 else line.faktor,
    }


def _open(request: HttpRequest, berechnung_id: int) -> tuple[Mengenberechnung, Grid]:
    berechnung = find(request, Mengenberechnung, berechnung_id, services.AG)
    services.require_editable(berechnung)
    measured = Messung.objects.filter(blatt=berechnung.blatt)
    sources = {line.nr: line for line in measured.select_related("position", "blatt", "zuordnung")}
    initial = [_initial(line) for line in berechnung.zeilen.select_related("quelle")]
    return berechnung, grid(request, FormulaRow, "Rechenzeilen", initial=initial, sources=sources)


def edit(request: HttpRequest, berechnung_id: int) -> HttpResponse:
    berechnung, rows = _open(request, berechnung_id)
    return form_page(
        request,
        VersionForm(initial={"version": berechnung.version}, **posted(request)),
        lambda data: services.change_lines(
            user_of(request), berechnung, data["version"], [Rechenzeile(**row) for row in rows.rows]
        ),
        title=f"{berechnung} bearbeiten",
        cancel=berechnung,
        grids=[rows],
        template="aufmass/formulas.html",
        nachweis=berechnung.blatt and berechnung.blatt.specific,
        shapes=CATALOGUE,
        **frame(berechnung),
    )


def _result(line: Rechenzeile) -> dict[str, str]:
    values = [("", line.ergebnis), ("Summe ", line.summe)]
    shown = ", ".join(f"{label}{german.number(value, 3)}" for label, value in values if value is not None)
    notes = [line.hinweis, f"Nicht im Blatt: {line.fremd}" if line.fremd else ""]
    return {"value": shown, "fault": line.fault, "note": " ".join(filter(None, notes))}


@require_POST
def results(request: HttpRequest, berechnung_id: int) -> JsonResponse:
    """What the grid would give, by the index of its rows. Nothing is saved."""
    berechnung, rows = _open(request, berechnung_id)
    answer, lines = {}, {}
    for index, form in enumerate(rows.forms):
        if form.errors:
            fault = " ".join(str(error) for errors in form.errors.values() for error in errors)
            answer[index] = {"value": "", "fault": fault, "note": ""}
        elif form.cleaned_data:
            lines[index] = Rechenzeile(**form.cleaned_data)
    services.adopt(berechnung, list(lines.values()))
    return JsonResponse(answer | {index: _result(line) for index, line in lines.items()})

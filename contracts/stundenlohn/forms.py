from typing import Any

from django import forms

from contracts.mengen.forms import PaperForm
from contracts.stundenlohn.models import Art
from contracts.vertrag.oz_field import PositionField, PositionForm
from foundation import inputs


class HeadForm(forms.Form):
    version = inputs.version_field()
    datum = inputs.DateField(label="Arbeitstag")
    ort = forms.CharField(label="Baustelle und Ort", max_length=200)
    leistung = forms.CharField(
        label="Art der Leistung", max_length=500, help_text="Zum Beispiel: Leitung von Hand freilegen."
    )
    bemerkung = forms.CharField(label="Bemerkung", max_length=4000, required=False)
    columns = True


class LineRow(PositionForm):
    art = forms.ChoiceField(label="Art", choices=Art.choices, initial=Art.ARBEIT.value)
    position = PositionField()
    bezeichnung = forms.CharField(label="Name oder Bezeichnung", max_length=200)
    merkmal = forms.CharField(label="Lohngruppe oder Kenngröße", max_length=200, required=False)
    menge = inputs.NumberField(label="Menge")


class ReceiptForm(PaperForm):
    rueckgabe = inputs.DateField(
        label="Kopie zurückgegeben am",
        required=False,
        help_text="Nur wenn der Auftragnehmer die Kopie schon zurückerhalten hat. War das fristgerecht, "
        "können Sie die Einwendungen vom Papier noch übertragen.",
    )


class SeenForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput)


class ObjectionRow(forms.Form):
    nr = forms.IntegerField(widget=forms.HiddenInput, disabled=True)
    bezeichnung = forms.CharField(label="Name oder Bezeichnung", disabled=True, required=False)
    menge = forms.CharField(
        label="Angegeben", disabled=True, required=False, widget=forms.TextInput({"class": "short"})
    )
    anerkannt = inputs.NumberField(label="Anerkannt", required=False)
    grund = forms.CharField(label="Grund der Einwendung", max_length=500, required=False)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("grund") and data.get("anerkannt", 0) is None:
            self.add_error("anerkannt", "Bitte die anerkannte Menge angeben, auch wenn sie 0 ist.")
        return data

from django import forms

from billing.preise.models import Reihe
from foundation import inputs


class ReiheForm(forms.Form):
    art = forms.ChoiceField(
        label="Art",
        choices=Reihe.Art.choices,
        initial=Reihe.Art.INDEX,
        help_text="Formblatt 225 und 225a brauchen einen Preisindex. Formblatt 376-B braucht einen "
        "Bunkerpreis (US-Dollar je Tonne) und den Wechselkurs (US-Dollar je Euro).",
    )
    bezeichnung = forms.CharField(
        label="Bezeichnung", max_length=200, help_text="Etwa „Betonstahl“ oder „MGO Rotterdam“."
    )
    code = forms.CharField(
        label="GP-Nummer",
        max_length=60,
        required=False,
        help_text="Die Nummer im Güterverzeichnis von Destatis, etwa 24 10 62 100. "
        "An ihr erkennt Stoffpreis die Reihe in hochgeladenen Dateien.",
    )
    basis = forms.CharField(
        label="Basisjahr",
        max_length=40,
        required=False,
        widget=forms.TextInput({"class": "short"}),
        help_text="Nur beim Preisindex: das Jahr, in dem er 100 beträgt, etwa 2021. "
        "Für ein neues Basisjahr legen Sie eine neue Reihe an.",
    )


class QuelleForm(forms.Form):
    quelle = forms.CharField(label="Quelle", max_length=200, help_text="Wo ein Prüfer die Werte findet.")
    grund = forms.CharField(
        label="Grund der Berichtigung",
        max_length=400,
        required=False,
        help_text="Nur nötig, wenn Sie einen vorhandenen Wert ändern.",
    )


class WertForm(forms.Form):
    monat = inputs.MonthField(label="Monat")
    wert = inputs.NumberField(label="Wert", decimal_places=18, max_digits=24)

    def clean_wert(self) -> object:
        if self.cleaned_data["wert"] <= 0:
            raise forms.ValidationError("Der Wert muss größer als null sein.")
        return self.cleaned_data["wert"]

"""Changing an LV's entries, one at a time or for a selection."""

from typing import Any

from django import forms
from django.utils import timezone

from contracts.vertrag import references
from contracts.vertrag.forms.entry import POSITION_KINDS, OzField
from contracts.vertrag.forms.vertrag import reason_field
from contracts.vertrag.lv.model import Art
from contracts.vertrag.models import Abrechnungsart, Abschnitt, Position, Vertrag
from contracts.vertrag.services import corrections
from foundation import inputs

_SELECTION = "OZ von Positionen oder Abschnitten, auch als Bereich: 01.0010; 02; 03.0010 bis 03.0050"
_LUMP = (
    "Ersetzt die Summe der Positionen darunter. Sie erhalten die Abrechnungsart Pauschal; "
    "ihr Fortschritt bestimmt den abgerechneten Anteil."
)
_FIXED = "Wird mit dem Fortschritt anteilig abgezogen."


def selection_field(label: str = "Positionen", help_text: str = _SELECTION, **options: Any) -> forms.Field:
    return forms.CharField(label=label, help_text=help_text, widget=forms.Textarea({"rows": 2}), **options)


class CorrectionForm(inputs.ModelForm):
    """Its cleaned data are the keyword arguments of the service."""

    columns = True
    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, *, asks_why: bool, **options: Any) -> None:
        super().__init__(**options)
        self.initial["seen"] = corrections.state(self.instance)
        if asks_why:
            self.fields["reason"] = reason_field()
        if self.instance.pk and isinstance(self.instance, Position) and references.is_referred(self.instance):
            for name in self.fields.keys() & corrections.FIXED_ONCE_NAMED:
                self.fields[name].disabled = True

    def clean(self) -> dict[str, Any]:
        """Browsers change line ends, and a locked field changes nothing."""
        data = {
            name: value.replace("\r\n", "\n") if isinstance(value, str) else value
            for name, value in self.cleaned_data.items()
        }
        return {name: value for name, value in data.items() if not self.fields[name].disabled}

    def _post_clean(self) -> None:
        """The service validates and saves; the instance stays as it is stored."""


class PositionForm(CorrectionForm):
    oz = OzField()
    art = forms.ChoiceField(label="Art", choices=POSITION_KINDS)

    class Meta(inputs.ModelForm.Meta):
        model = Position
        fields = (
            "oz",
            "art",
            "kurztext",
            "menge",
            "einheit",
            "ep",
            "nachlass_prozent",
            "in_summe",
            "langtext",
        )
        labels = {"in_summe": "Schon vor dem Abruf zur Auftragssumme zählen"}
        help_texts = {"menge": "Leer bei offener Menge.", "nachlass_prozent": "Nur auf diese Position."}
        widgets = {"kurztext": forms.Textarea({"rows": 1})}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        if self.instance.art != Art.BEDARF:
            del self.fields["in_summe"]


class ZuschlagForm(CorrectionForm):
    oz = OzField()
    zuschlag_prozent = inputs.NumberField(label="Zuschlag in %", decimal_places=6)
    basis = selection_field("Zuschlag auf")
    field_order = ["oz", "zuschlag_prozent", "kurztext", "basis"]

    class Meta(inputs.ModelForm.Meta):
        model = Position
        fields = ("oz", "zuschlag_prozent", "kurztext", "langtext")
        widgets = {"kurztext": forms.Textarea({"rows": 1})}

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.initial["basis"] = "; ".join(self.instance.zuschlag_basis)


class SectionForm(CorrectionForm):
    oz = OzField()

    class Meta(inputs.ModelForm.Meta):
        model = Abschnitt
        fields = ("oz", "titel", "pauschale", "nachlass_prozent", "nachlass_betrag")
        help_texts = {"pauschale": _LUMP, "nachlass_betrag": _FIXED}
        widgets = {"titel": forms.Textarea({"rows": 1})}


class LvTermsForm(CorrectionForm):
    columns = False

    class Meta(inputs.ModelForm.Meta):
        model = Vertrag
        fields = ("lv_pauschale", "lv_nachlass_prozent", "lv_nachlass_betrag")
        help_texts = {
            "lv_pauschale": _LUMP,
            "lv_nachlass_prozent": "Wirkt zusätzlich zum Nachlass in den Vertragsdaten. Bitte nicht doppelt eintragen.",
            "lv_nachlass_betrag": _FIXED,
        }


class AbrechnungsartForm(forms.Form):
    auswahl = selection_field()
    abrechnungsart = forms.ChoiceField(
        label="Abrechnungsart",
        choices=Abrechnungsart.choices,
        help_text="Nur diese Art von Nachweis bucht Mengen für die Position; alle anderen sind Belege.",
    )


class CallOffForm(forms.Form):
    auswahl = selection_field("Bedarfs- oder Wahlpositionen")
    am = inputs.DateField(label="Abgerufen am", initial=timezone.localdate)
    ersetzt = selection_field(
        "Dafür entfällt",
        "Nur bei Wahlpositionen: die OZ der Grundpositionen oder ihres Abschnitts. Sie fallen aus der Auftragssumme.",
        required=False,
    )
    additional = forms.BooleanField(
        label="Die Wahlposition gilt zusätzlich und ersetzt nichts", required=False
    )


class TakeBackForm(forms.Form):
    auswahl = selection_field("Abgerufene Positionen")
    reason = reason_field()

from datetime import time
from decimal import Decimal
from typing import Any

from django import forms

from contracts.vertrag.oz_field import PositionField, PositionForm
from contracts.wiegeschein.models import WAAGEN, Belegart, Wiegeschein
from contracts.wiegeschein.reader import TONNES
from foundation import inputs
from foundation.tabular.values import as_time

MASSES = ("brutto", "tara", "netto", "zulaessige_gesamtmasse")


class Declarations(forms.Form):
    """What holds for all tickets that are entered or uploaded together."""

    ort = forms.CharField(label="Verwendungsstelle", max_length=200, required=False)
    abfallschluessel = forms.CharField(
        label="Abfallschlüssel", max_length=10, required=False, help_text="Nur bei Entsorgung, etwa 17 05 04."
    )
    umrechnung_grund = forms.CharField(
        label="Grundlage der Umrechnung",
        max_length=200,
        required=False,
        help_text="Etwa Eignungsprüfung oder Vereinbarung. Wird mit unterzeichnet.",
    )
    geeicht = forms.BooleanField(
        label="Schaufellader- und Förderband-Waagen: Die Scheine erklären die Waage für geeicht und sind vom "
        "Bedienpersonal unterschrieben",
        required=False,
    )
    columns = True


class HeadForm(PositionForm, Declarations):
    version = inputs.version_field()
    datum = inputs.DateField(label="Tag der Wägung")
    position = PositionField(help_text="Nummer oder Text der Position.")
    waegegut = forms.CharField(label="Wägegut", max_length=200)
    lieferwerk = forms.CharField(
        label="Lieferwerk", max_length=200, help_text="Bei Abfall: die Annahmestelle."
    )
    baustelle = forms.CharField(label="Baustelle", max_length=200)
    belegart = forms.ChoiceField(label="Beleg", choices=Belegart.choices)
    waage = forms.ChoiceField(label="Waage", choices=list(WAAGEN.items()))
    masse = forms.ChoiceField(label="Alle Massen in", choices=[("t", "Tonnen"), ("kg", "Kilogramm")])
    umrechnung = inputs.NumberField(
        label="Tonnen je Einheit der OZ",
        decimal_places=6,
        required=False,
        help_text="Nur wenn die OZ nicht in t oder kg abgerechnet wird, etwa 1,8 je m³.",
    )
    bemerkung = forms.CharField(label="Bemerkung", max_length=4000, required=False)

    FOLDED = ("umrechnung", "umrechnung_grund", "abfallschluessel", "bemerkung", "geeicht")
    field_order = [
        *("datum", "position", "waegegut", "lieferwerk", "baustelle", "ort", "belegart", "waage", "masse"),
        *FOLDED,
    ]

    def __init__(self, *, replacing: bool, **options: Any) -> None:
        super().__init__(**options)
        belegart: Any = self.fields["belegart"]
        if replacing:
            belegart.help_text = (
                "„Aufhebung“ nimmt den Schein ersatzlos zurück, etwa einen doppelt erfassten."
            )
        else:
            belegart.choices = [choice for choice in Belegart.choices if choice[0] != Belegart.AUFHEBUNG]


def _small(label: str, places: int = 3) -> forms.Field:
    return inputs.NumberField(label=label, decimal_places=places, required=False)


class TicketRow(forms.Form):
    scheinnummer = forms.CharField(label="Nummer", max_length=40, widget=forms.TextInput({"class": "tiny"}))
    uhrzeit = forms.CharField(
        label="Uhrzeit", required=False, widget=forms.TextInput({"class": "tiny", "placeholder": "hh:mm"})
    )
    fahrzeug = forms.CharField(
        label="Fahrzeug", max_length=40, required=False, widget=forms.TextInput({"class": "short"})
    )
    brutto = _small("Brutto")
    tara = _small("Tara")
    netto = _small("Netto")
    schaufeln = _small("Schaufeln", 0)
    zulaessige_gesamtmasse = _small("zul. Masse")
    kontrollwaegung = forms.BooleanField(label="Kontrolle", required=False)

    def clean_uhrzeit(self) -> time | None:
        text = self.cleaned_data["uhrzeit"]
        try:
            return as_time(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def clean_schaufeln(self) -> int | None:
        count: Decimal | None = self.cleaned_data["schaufeln"]
        return None if count is None else int(count)


class ProofForm(forms.Form):
    file = inputs.FileField(label="Entsorgungsnachweis", help_text="PDF, JPEG oder PNG.")
    whole_day = forms.BooleanField(
        label="Gilt für alle Scheine dieses Tages mit demselben Abfallschlüssel", required=False
    )


def ticket(head: dict[str, Any], row: dict[str, Any]) -> Wiegeschein:
    shared = {name: value for name, value in head.items() if name not in ("version", "masse")}
    tonnes = {name: row[name] * TONNES[head["masse"]] for name in MASSES if row[name] is not None}
    return Wiegeschein(**shared | row | tonnes)

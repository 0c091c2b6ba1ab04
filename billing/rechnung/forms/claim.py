from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone

from billing.rechnung.models import Rechnung
from billing.rechnung.models.rechnung import OWN_DOCUMENTS
from foundation import inputs
from foundation.workflow.forms import SignForm


class ReceivedAsForm(forms.Form):
    art = forms.ChoiceField(
        label="Art",
        choices=[("", "Bitte wählen"), *(c for c in Rechnung.Art.choices if c[0] not in OWN_DOCUMENTS)],
        help_text="Teilschlussrechnungen und sonstige Belege werden nur abgelegt, nicht abgerechnet.",
    )
    stichtag = inputs.DateField(
        label="Leistungsstand bis", help_text="Die Rechnung umfasst alles vom Baubeginn bis zu diesem Tag."
    )


class HeadForm(ReceivedAsForm):
    nummer = forms.CharField(label="Rechnungsnummer", max_length=60)
    datum = inputs.DateField(label="Rechnungsdatum", initial=timezone.localdate)
    gleitung_gefordert = inputs.NumberField(
        label="Geforderte Gleitung netto in €",
        decimal_places=2,
        required=False,
        help_text="Seit Baubeginn. Leer: wie aus den Monatsmeldungen berechnet.",
    )
    betrag_gefordert = inputs.NumberField(
        label="Geforderter Zahlbetrag in €",
        decimal_places=2,
        required=False,
        help_text="Laut Rechnung, zum Vergleich. Leer: wie berechnet.",
    )
    bemerkung = forms.CharField(
        label="Bemerkung", max_length=4000, required=False, widget=forms.Textarea({"rows": 2})
    )

    columns = True
    field_order = ["art", "nummer", "datum", "stichtag"]


class EditHeadForm(HeadForm):
    version = inputs.version_field()
    refill = forms.BooleanField(label="Alle Mengen neu aus dem Mengenbuch übernehmen", required=False)


class ReceiveForm(SignForm):
    eingang = inputs.DateField(
        label="Eingang bei der Behörde",
        initial=timezone.localdate,
        help_text="Von diesem Tag an laufen die Fristen.",
    )
    scan = inputs.FileField(label="Scan der Rechnung")


class LinesForm(forms.Form):
    """Inputs beside a page of lines. A field is named for its column and its line: `menge_17`."""

    version = inputs.version_field()

    def posted_keys(self, column: str) -> list[int]:
        """The lines that were on the page, whatever a filter would show now."""
        keys = (name.removeprefix(f"{column}_") for name in self.data if name.startswith(f"{column}_"))
        return [int(key) for key in keys if key.isascii() and key.isdigit() and len(key) < 18]

    def add(self, column: str, key: int, field: forms.Field) -> forms.BoundField:
        self.fields[f"{column}_{key}"] = field
        return self[f"{column}_{key}"]

    def add_quantity(self, key: int, label: str, value: Decimal | None) -> forms.BoundField:
        return self.add("menge", key, inputs.NumberField(label=label, initial=value, required=False))

    def add_reason(self, key: int, label: str, value: str) -> forms.BoundField:
        return self.add(
            "grund", key, forms.CharField(label=label, initial=value, max_length=1000, required=False)
        )

    def values(self, keys: Iterable[int], *columns: str) -> dict[int, Any]:
        return {key: tuple(self.cleaned_data[f"{column}_{key}"] for column in columns) for key in keys}

"""Typing and pasting positions."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms

from contracts.vertrag.lv import tree
from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.oz import normal_key
from contracts.vertrag.lv.spreadsheet import as_oz, read_lv_pasted
from contracts.vertrag.models.lv import ARTEN, ON_CALL
from foundation import inputs
from foundation.errors import Refusal
from foundation.units import normalise_unit

SECTION = "abschnitt"
POSITION_KINDS = [(art, label) for art, label in ARTEN.items() if art != Art.ZUSCHLAG]


class OzField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(label="OZ", max_length=60, widget=forms.TextInput({"class": "short"}), **options)

    def clean(self, value: Any) -> str:
        text = super().clean(value)
        try:
            return text if self.disabled else as_oz(text)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class QuantityField(inputs.NumberField):
    """Cleans the word `offen` to itself."""

    OPEN = "offen"

    def clean(self, value: Any) -> Any:
        return self.OPEN if str(value).strip().lower() == self.OPEN else super().clean(value)


class EntryRow(forms.Form):
    oz = OzField()
    kurztext = forms.CharField(label="Kurztext", max_length=500)
    menge = QuantityField(label="Menge", required=False)
    einheit = forms.CharField(
        label="Einheit", max_length=20, required=False, widget=forms.TextInput({"class": "tiny"})
    )
    ep = inputs.NumberField(label="Einheitspreis", required=False)
    art = forms.ChoiceField(
        label="Art",
        required=False,
        choices=[("", "automatisch"), *POSITION_KINDS, (SECTION, "Abschnitt")],
        widget=forms.Select({"class": "short"}),
    )

    def clean(self) -> dict[str, Any]:
        row = self.cleaned_data
        if self.errors:
            return row
        row["einheit"] = normalise_unit(row["einheit"])
        row["bare"] = row["menge"] is None and row.get("ep") is None and not row["einheit"]
        if row["art"] == SECTION and not row["bare"]:
            self.add_error("art", "Ein Abschnitt hat weder Menge noch Einheit oder Preis.")
        elif not row["bare"] or row["art"] not in ("", SECTION):
            if not row["einheit"]:
                self.add_error("einheit", "Die Einheit fehlt.")
            elif row["menge"] is None and row["einheit"] == "psch":
                row["menge"] = Decimal(1)
            if row["menge"] is None:
                self.add_error("menge", "Die Menge fehlt. Für eine offene Menge bitte „offen“ eintragen.")
        return row


def typed_lv(rows: Sequence[dict[str, Any]]) -> Lv:
    """A row with just OZ and text is a section, if others lie below it or it says so."""
    keys = [normal_key(row["oz"]) for row in rows]
    parents = {key[:length] for key in keys for length in range(1, len(key))}
    sections, positions, seen = [], [], set()
    for row, key in zip(rows, keys, strict=True):
        oz = row["oz"]
        if match_key(oz) in seen:
            raise Refusal(f"Die OZ {oz} steht zweimal in der Tabelle; führende Nullen zählen dabei nicht.")
        seen.add(match_key(oz))
        if row["bare"] and not row["art"] and key not in parents:
            raise Refusal(
                f"OZ {oz}: Menge und Einheit fehlen. Für einen Abschnitt wählen Sie die Art „Abschnitt“."
            )
        if row["bare"]:
            sections.append(LvSection(oz, row["kurztext"]))
            continue
        art = Art(row["art"] or (Art.PAUSCHAL if row["einheit"] == "psch" else Art.NORMAL))
        menge = None if row["menge"] == QuantityField.OPEN else row["menge"]
        positions.append(
            LvPosition(
                oz, row["kurztext"], menge, row["einheit"], row.get("ep"), art, in_summe=art not in ON_CALL
            )
        )
    return tree.nested(Lv(tuple(positions), tuple(sections)))


class PasteForm(forms.Form):
    text = forms.CharField(
        label="Zellen aus der Tabelle",
        strip=False,
        widget=forms.Textarea({"rows": 10, "wrap": "off"}),
        help_text="Spalten: OZ, Kurztext, Menge, Einheit, Einheitspreis. Mit Kopfzeile ist die Reihenfolge frei, "
        "und auch „Art“ und „Langtext“ werden gelesen. Eine Zeile nur mit OZ und Text ist ein Abschnitt.",
    )
    decimal_sign = forms.ChoiceField(
        label="Zahlen wie 1.250",
        required=False,
        choices=[("", "automatisch erkennen"), (",", "bedeuten 1250"), (".", "bedeuten 1,25")],
    )


def pasted_lv(data: dict[str, Any]) -> Lv:
    """From the cleaned data of a `PasteForm`."""
    return read_lv_pasted(data["text"], decimal_sign=data["decimal_sign"] or None)

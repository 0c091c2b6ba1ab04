import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any
from urllib.parse import quote

from django import forms
from django.utils.html import escape

from contracts.vergabe.models import Angebot, Preisangabe, Stoff, StoffPosition, Vergabe
from contracts.vertrag.forms import entry
from contracts.vertrag.lv.model import Art, LvPosition
from contracts.vertrag.lv.oz import OzIndex
from foundation import inputs


class VergabeForm(inputs.ModelForm):
    columns = True
    headings = {
        "versand": "Termine",
        "klausel": "Gleitklausel",
        "nebenangebote": "Nebenangebote",
        "mindestmonate": "Schwellen für die Klausel",
    }
    seen = inputs.version_field()

    class Meta(inputs.ModelForm.Meta):
        model = Vergabe
        fields = [
            *("nummer", "bezeichnung", "baustelle", "schaetzwert"),
            *("versand", "angebotsfrist", "eroeffnung", "fertigstellung"),
            *("klausel", "hafen", "ebv", "bundesfernstrasse", "grund_kurze_frist"),
            *("nebenangebote", "verzicht_ausgeschlossen", "grund_ausschluss"),
            *("mindestmonate", "ausnahmemonate", "mindestanteil", "erlass"),
        ]


class SeenForm(forms.Form):
    seen = inputs.version_field()


class PasteForm(SeenForm, entry.PasteForm):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.fields[
            "text"
        ].help_text = (
            "Die Spalten OZ, Kurztext, Menge und Einheit in dieser Folge, oder mit Kopfzeile in jeder."
        )


class LvRowForm(entry.EntryRow):
    """A tender has no prices."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        del self.fields["ep"]


class StoffForm(inputs.ModelForm):
    columns = True
    seen = inputs.version_field()

    class Meta(inputs.ModelForm.Meta):
        model = Stoff
        fields = [
            *("name", "gp_nummer", "einheit", "zeitpunkt", "treibstoff", "dichte", "zustimmung"),
            *("preisrisiko", "betriebsstoff", "grund_betriebsstoff", "aus_ausschreibungen", "grund_herkunft"),
        ]

    def __init__(self, vergabe: Vergabe, **options: Any) -> None:
        super().__init__(**options)
        dredging = vergabe.klausel == Vergabe.Klausel.FB_376B
        unused = (
            ["gp_nummer", "einheit", "zeitpunkt", "betriebsstoff"] if dredging else ["treibstoff", "dichte"]
        )
        for name in unused if vergabe.bundesfernstrasse else [*unused, "zustimmung"]:
            del self.fields[name]


class PreisForm(inputs.ModelForm):
    class Meta(inputs.ModelForm.Meta):
        model = Preisangabe
        fields = ["von", "preis"]


class _OzForm(forms.BaseForm):
    def __init__(self, *args: Any, index: OzIndex, **options: Any) -> None:
        super().__init__(*args, **options)
        self.index = index

    def found(self, text: str) -> str:
        try:
            return self.index.find(text)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def listed(self, name: str) -> list[str]:
        return [self.found(part) for part in re.split(r"[,;\n]", self.cleaned_data[name]) if part.strip()]


class StoffPositionForm(_OzForm, inputs.ModelForm):
    class Meta(inputs.ModelForm.Meta):
        model = StoffPosition
        fields = ["oz", "faktor", "stoffkosten", "fertigstellung", "behelf"]
        widgets = {"oz": forms.TextInput({"class": "oz"})}

    def clean_oz(self) -> str:
        return self.found(self.cleaned_data["oz"])


class RulesForm(_OzForm, forms.Form):
    seen = inputs.version_field()
    mit_bedarf = forms.BooleanField(label="Bedarfspositionen werden mitgewertet", required=False)
    unwesentlich = forms.CharField(
        label="OZ der unwesentlichen Positionen",
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text="Durch Komma getrennt. Fehlt einem Angebot hier ein Preis, bleibt es in der Wertung, wenn es "
        "mit 0 € und mit dem höchsten Wettbewerbspreis denselben Rang hat. Jeder andere fehlende Preis schließt es aus.",
    )

    def clean_unwesentlich(self) -> list[str]:
        return self.listed("unwesentlich")


class WahlForm(_OzForm, forms.Form):
    grund = forms.CharField(label="OZ der Grundausführung")
    wahl = forms.CharField(label="OZ der Wahlausführung")

    def clean_grund(self) -> list[str]:
        return sorted(self.listed("grund"))

    def clean_wahl(self) -> list[str]:
        return self.listed("wahl")


class GrundForm(forms.Form):
    grund = forms.CharField(label="Grund", max_length=400)


class AngebotForm(forms.Form):
    """Cleans to the arguments of `save_angebot`."""

    columns = True

    bieter = forms.CharField(label="Bieter", max_length=200)
    nachlass_prozent = inputs.NumberField(
        label="Nachlass in %", decimal_places=6, required=False, help_text="Nur ein Nachlass ohne Bedingung."
    )
    lohngleitung = inputs.NumberField(
        label="Lohngleitklausel in €",
        decimal_places=2,
        min_value=0,
        required=False,
        help_text="Ihr Erstattungsbetrag zählt zur Wertungssumme.",
    )

    def __init__(self, vergabe: Vergabe, angebot: Angebot | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.stoffe = list(vergabe.stoffe.all()) if vergabe.klausel == Vergabe.Klausel.FB_225A else []
        for stoff in self.stoffe:
            self.fields[f"stoff_{stoff.pk}"] = inputs.NumberField(
                label=escape(f"Stoffpreis {stoff} in €/{stoff.einheit}"),
                decimal_places=4,
                required=False,
                initial=angebot and angebot.stoffpreis(stoff),
                help_text="Laut Formblatt 225a des Bieters.",
            )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["lohngleitung"] = data.get("lohngleitung") or Decimal(0)
        if self.stoffe:
            data["stoffpreise"] = {stoff.pk: data.pop(f"stoff_{stoff.pk}", None) for stoff in self.stoffe}
        return data


class TypedAngebotForm(AngebotForm):
    """With the prices of one page of the LV. Their fields are named by OZ, so none can slip to another row."""

    seen = inputs.version_field()
    ausschluss = forms.CharField(
        label="Aus anderem Grund ausgeschlossen",
        max_length=2000,
        required=False,
        help_text="Der Grund, etwa fehlende Eignung. Leer: Das Angebot wird gewertet.",
    )

    def __init__(
        self, vergabe: Vergabe, angebot: Angebot | None, positions: Sequence[LvPosition], **options: Any
    ) -> None:
        super().__init__(vergabe, angebot, **options)
        self.head, self.positions = self.visible_fields(), positions
        held = {position.oz: position for position in angebot.lv.positionen} if angebot else {}
        for asked in positions:
            offered = held.get(asked.oz) or LvPosition(asked.oz, "", None, "", None)
            if asked.art is Art.ZUSCHLAG:
                self._add("preise", asked, "Zuschlag in %", offered.zuschlag_prozent, 6)
                continue
            self._add("preise", asked, "Einheitspreis", offered.ep, 3)
            if asked.menge is None:
                self._add("mengen", asked, "Menge", offered.menge, 3)
        self.asks_quantities = any(_name("mengen", asked) in self.fields for asked in positions)

    def _add(self, kind: str, asked: LvPosition, label: str, value: Decimal | None, places: int) -> None:
        self.fields[_name(kind, asked)] = inputs.NumberField(
            label=f"{label} der OZ {asked.oz}", decimal_places=places, required=False, initial=value
        )

    def rows(self) -> Iterator[tuple[LvPosition, forms.BoundField | None, forms.BoundField]]:
        for asked in self.positions:
            menge = _name("mengen", asked)
            yield asked, self[menge] if menge in self.fields else None, self[_name("preise", asked)]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        for kind in ("preise", "mengen"):
            data[kind] = {p.oz: data.pop(name) for p in self.positions if (name := _name(kind, p)) in data}
        return data


def _name(kind: str, position: LvPosition) -> str:
    return f"{kind}-{quote(position.oz, safe='')}"

"""The heads and grid rows of the sheets."""

import re
from decimal import Decimal
from typing import Any

from django import forms

from contracts.aufmass.models import Aufmassblatt, Messung, Sollblatt
from contracts.aufmass.rechenkern import MAX_LENGTH
from contracts.aufmass.stations import parse_station, station
from contracts.vertrag.lv.oz import normal_key
from contracts.vertrag.models import Vertrag
from contracts.vertrag.oz_field import PositionField, PositionForm
from foundation import inputs

_CITATION = re.compile(r"([Ss]?) ?([0-9]{1,9}) ?/ ?([0-9]{1,9})")
WHOLE_CONTRACT = "Vertrag"


def cited(vertrag: Vertrag, text: str) -> Messung | None:
    """The signed line that `3/2` or `S3/2` names."""
    if not text:
        return None
    if not (found := _CITATION.fullmatch(text)):
        raise forms.ValidationError("Bitte Blatt und Zeile in der Form 3/2 angeben, bei Soll-Daten S3/2.")
    sheets = vertrag.nachweise.signed().filter(
        art="sollblatt" if found[1] else "aufmassblatt", nummer=found[2]
    )
    if line := Messung.objects.filter(blatt__in=sheets, nr=found[3]).select_related("blatt").first():
        return line
    raise forms.ValidationError(f"Es gibt kein unterzeichnetes Blatt Nr. {found[2]} mit Zeile {found[3]}.")


class HeadForm(inputs.ModelForm):
    version = inputs.version_field()
    columns = True

    def __init__(self, *args: Any, vertrag: Vertrag, **options: Any) -> None:
        super().__init__(*args, **options)
        self.vertrag = vertrag
        self.fields["datum"].label = "Festgestellt am"
        self.fields["datum"].widget.attrs["autofocus"] = not self.is_bound
        self.fields["ort"].required = True
        self.fields["ort"].help_text = "Bauteil, Achse oder Straßenabschnitt."
        self.fields["bemerkung"].widget.attrs["rows"] = 2


class PauschalForm(HeadForm):
    class Meta(inputs.ModelForm.Meta):
        model = Aufmassblatt
        fields = ["datum", "monat", "ort", "dritter", "bemerkung"]


class AufmassForm(HeadForm):
    anschluss = forms.IntegerField(
        label="Schließt an Aufmaßblatt Nr. an",
        required=False,
        min_value=1,
        max_value=10**9,
        widget=forms.TextInput({"inputmode": "numeric", "class": "short"}),
    )

    class Meta(inputs.ModelForm.Meta):
        model = Aufmassblatt
        fields = [*PauschalForm.Meta.fields, "verfahren", "geraet", "genauigkeit", "gelaende"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["verfahren"].required = False

    def clean_verfahren(self) -> str:
        return self.cleaned_data["verfahren"] or Aufmassblatt.Verfahren.HAND

    def clean_anschluss(self) -> Aufmassblatt | None:
        if (nummer := self.cleaned_data["anschluss"]) is None:
            return None
        sheets = Aufmassblatt.objects.filter(vertrag=self.vertrag).exclude(status="verworfen")
        if blatt := sheets.filter(nummer=nummer).first():
            return blatt
        raise forms.ValidationError(f"Ein Aufmaßblatt Nr. {nummer} gibt es nicht.")


class SollForm(HeadForm):
    class Meta(inputs.ModelForm.Meta):
        model = Sollblatt
        fields = ["datum", "monat", "ort", "zeichnung", "freigabe_am", "freigabe_durch", "kontrolliert"]
        fields += ["dritter", "bemerkung"]


class StationField(inputs.NumberField):
    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"autocomplete": "off", "class": "num"}

    def prepare_value(self, value: Any) -> Any:
        return station(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Any:
        try:
            return super().to_python(parse_station(value) if value and value.strip() else None)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class Row(PositionForm):
    """The column for the line that a row replaces is there only where lines are being replaced."""

    def __init__(self, *args: Any, replacing: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        self.positions = options["positions"]
        if replacing:
            widget = forms.TextInput({"class": "tiny"})
            self.fields["ersetzt"] = forms.CharField(
                label="Ersetzt Blatt/Zeile", required=False, widget=widget
            )

    def clean_ersetzt(self) -> Messung | None:
        return cited(self.positions.vertrag, self.cleaned_data["ersetzt"])

    @classmethod
    def initial_of(cls, line: Messung) -> dict[str, Any]:
        return {name: getattr(line, name) for name in ("position", *Messung.ENTERED)}


class MessungRow(Row):
    position = PositionField(required=False)
    text = forms.CharField(label="Beschreibung", max_length=2000, required=False)
    von = StationField(label="Station von", required=False)
    bis = StationField(label="Station bis", required=False)
    anzahl = inputs.NumberField(label="Anzahl", required=False, max_digits=12)
    laenge = inputs.NumberField(label="Länge", required=False)
    breite = inputs.NumberField(label="Breite", required=False)
    hoehe = inputs.NumberField(label="Höhe", required=False)
    ansatz = forms.CharField(label="Wert, weitere Maße", max_length=MAX_LENGTH, required=False)


class SollRow(MessungRow):
    ist = inputs.NumberField(label="Ist-Menge", required=False)


class PauschalRow(Row):
    umfang = forms.CharField(
        label="OZ, Abschnitt oder „Vertrag“", max_length=200, widget=forms.TextInput({"class": "oz"})
    )
    text = forms.CharField(label="Vertragsgemäß ausgeführt", max_length=2000)
    prozent = inputs.NumberField(label="Neuer Fortschritt in %", min_value=0, max_value=100)

    @classmethod
    def initial_of(cls, line: Messung) -> dict[str, Any]:
        scope = line.position or line.abschnitt
        return super().initial_of(line) | {"umfang": scope.oz if scope else WHOLE_CONTRACT}

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        text = data.pop("umfang", WHOLE_CONTRACT)
        if text.casefold() == WHOLE_CONTRACT.casefold():
            return data
        for section in self.positions.vertrag.abschnitte.all():
            if normal_key(section.oz) == normal_key(text):
                return data | {"abschnitt": section}
        try:
            return data | {"position": self.positions.find(text)}
        except ValueError as error:
            raise forms.ValidationError({"umfang": str(error)}) from None


class AssignForm(PositionForm):
    position = PositionField(
        label="OZ des Nachtrags",
        help_text="Ihre Einheit muss zu den Maßen passen. Die Zuordnung ist endgültig.",
    )

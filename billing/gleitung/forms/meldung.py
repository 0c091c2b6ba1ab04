from datetime import date
from typing import Any

from django import forms
from django.urls import reverse
from django.utils import timezone

from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.models.klausel import PLACES
from billing.gleitung.rows import Verzeichnis
from billing.gleitung.services.meldung import Cover
from foundation import german, inputs
from foundation.accounts.models import User
from foundation.errors import Refusal
from foundation.months import Month
from foundation.workflow.forms import ReasonForm

Herkunft = Monatsmeldung.Herkunft


class CoverForm(forms.Form):
    """What comes with the rows. Staff say for whom they act."""

    herkunft = forms.ChoiceField(
        label="Woher stammen die Angaben?",
        widget=forms.RadioSelect,
        choices=[
            (Herkunft.PAPIER, "Vom Auftragnehmer, auf Papier oder per E-Mail"),
            (Herkunft.AUFTRAGGEBER, "Eigene Feststellung des Auftraggebers"),
        ],
    )
    eingang = inputs.DateField(label="Eingang", required=False, initial=timezone.localdate)
    scan = inputs.FileField(
        label="Scan mit der Unterschrift des Auftragnehmers", required=False, help_text="PDF, JPEG oder PNG."
    )
    bemerkung = forms.CharField(
        label="Bemerkung", required=False, max_length=4000, widget=forms.Textarea({"rows": 2})
    )
    anlagen = inputs.FilesField(
        label="Anlagen", required=False, help_text="Lieferscheine oder Nachweise für Nachunternehmer."
    )

    def __init__(self, user: User, **binding: Any) -> None:
        super().__init__(**binding)
        if user.is_contractor:
            for name in ("herkunft", "eingang", "scan"):
                del self.fields[name]
        else:
            hint = "Bei einer eigenen Feststellung: ihr Grund. Der Auftragnehmer kann die Bemerkung lesen."
            self.fields["bemerkung"].help_text = hint

    def clean(self) -> None:
        data = self.cleaned_data
        paper = data.get("herkunft") == Herkunft.PAPIER
        for name in ("eingang", "scan") if paper else ():
            if name in data and not data[name]:
                self.add_error(name, "Bei einer Meldung des Auftragnehmers ist diese Angabe nötig.")
        if not self.errors:
            scan = data["scan"] if paper else None
            data["cover"] = Cover(
                data["bemerkung"], data["eingang"] if paper else None, scan, data["anlagen"]
            )


class NilForm(CoverForm):
    monat = inputs.MonthField(label="Monat")
    field_order = ["monat"]


class UploadForm(CoverForm):
    bezug = forms.ChoiceField(
        label="Was nennen die Zeilen mit offenem Bezug?",
        widget=forms.RadioSelect,
        choices=[
            (Zeile.Bezug.LV, "Die Menge der Position; sie wird mit dem Faktor multipliziert"),
            (Zeile.Bezug.STOFF, "Die Menge des Stoffs; sie zählt, wie sie ist"),
        ],
        help_text="Position und Stoff haben dieselbe Einheit. Für gemischte Dateien gibt es die Spalte „Mengenbezug“.",
    )
    field_order = ["bezug"]

    def __init__(self, user: User, *, ask: bool, **binding: Any) -> None:
        super().__init__(user, **binding)
        if not ask:
            del self.fields["bezug"]


class FilesForm(forms.Form):
    anlagen = inputs.FilesField(label="Dateien")


class DelayForm(ReasonForm):
    soll_monat = inputs.MonthField(
        label="Soll-Monat", help_text="Der Monat, in dem die Leistung ohne den Verzug erbracht worden wäre."
    )
    oz = forms.CharField(
        label="OZ", required=False, max_length=60, help_text="Leer: alle Zeilen der Meldung."
    )
    field_order = ["soll_monat", "oz"]


class WhenField(inputs.DateField):
    """A day or a month."""

    default_error_messages = {"invalid": "Bitte einen Monat (01/2026) oder einen Tag (31.01.2026) angeben."}

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return super().widget_attrs(widget) | {"placeholder": "MM/JJJJ"}

    def to_python(self, value: Any) -> Any:
        try:
            return Month.parse(str(value or ""))
        except ValueError:
            return super().to_python(value)


class RowForm(forms.Form):
    """Cleans to `rows`. A line that names only its entry is passed over."""

    oz = forms.CharField(label="OZ", max_length=60)
    stoff = forms.CharField(label="Stoff", max_length=200, required=False)
    monat = WhenField(label="Monat oder Tag", required=False)
    menge = inputs.NumberField(label="Menge", decimal_places=PLACES, required=False)
    einheit = forms.CharField(
        label="Einheit", max_length=20, required=False, widget=forms.TextInput({"class": "tiny"})
    )
    bezug = forms.ChoiceField(label="Bezug", required=False, choices=[("", ""), *Zeile.Bezug.choices])
    beleg = forms.CharField(label="Beleg", max_length=200, required=False)
    nachunternehmer = forms.CharField(label="Nachunternehmer", max_length=200, required=False)
    nachgewiesen = inputs.NumberField(label="Nachweis in €", decimal_places=2, required=False)
    soll_monat = inputs.MonthField(label="Soll-Monat", required=False)
    bemerkung = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, verzeichnis: Verzeichnis, staff: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        self.verzeichnis = verzeichnis
        source = reverse("vertrag:oz-search", args=[verzeichnis.vertrag.pk])
        self.fields["oz"].widget.attrs.update({"data-suggest": source, "autocomplete": "off", "class": "oz"})
        if not staff:
            del self.fields["soll_monat"]
        if not verzeichnis.has_ambiguous_units:
            del self.fields["bezug"]

    def clean(self) -> None:
        stated = dict(self.cleaned_data)
        self.cleaned_data["rows"] = []
        entry = {name: stated.pop(name, "") for name in ("oz", "stoff", "einheit", "bezug")}
        if self.errors or all(value in (None, "") for value in stated.values()):
            return
        for name in ("monat", "menge"):
            if stated[name] is None:
                self.add_error(name, "Die Angabe fehlt.")
        if isinstance(stated["monat"], date):
            stated |= {"datum": stated["monat"], "monat": Month.of(stated["monat"])}
        try:
            entry["oz"] = self.verzeichnis.find_oz(entry["oz"])
            rows = self.verzeichnis.rows(**entry, **stated)
        except Refusal as refusal:
            self.add_error(refusal.field, str(refusal))
            return
        for name, cause in () if self.errors else self.verzeichnis.faults(rows[0]):
            self.add_error(name if name in self.fields else "monat", cause)
        if not rows[0].bezug:
            self.add_error("bezug", "Position und Stoff haben dieselbe Einheit. Bitte den Bezug wählen.")
        self.cleaned_data["rows"] = rows


def typed(row: Zeile) -> dict[str, Any]:
    """A row as it stands in the grid."""
    values = {name: getattr(row, name) for name in Zeile.STATED}
    when = german.day(row.datum) if row.datum else str(row.monat or "")
    values["bezug"] = row.bezug if row.eintrag.unit_is_ambiguous else ""
    return values | {"oz": row.eintrag.position.oz, "stoff": row.eintrag.stoff, "monat": when}

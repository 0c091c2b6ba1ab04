from django import forms
from django.utils import timezone

from foundation import inputs
from foundation.workflow.forms import SignForm


class PaperForm(SignForm):
    eingang = inputs.DateField(label="Eingang des Papiers", initial=timezone.localdate)
    scan = inputs.FileField(
        label="Scan mit der Unterschrift des Auftragnehmers", help_text="PDF, JPEG oder PNG."
    )


class AnlageForm(forms.Form):
    titel = forms.CharField(
        label="Bezeichnung", max_length=200, help_text="Zum Beispiel: Skizze Widerlager A."
    )
    file = inputs.FileField(
        label="Datei", help_text="Fotos und Skizzen als JPEG oder PNG erscheinen auch im PDF."
    )

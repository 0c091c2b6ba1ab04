"""The questions that go with the preview of an LV file."""

from typing import Any

from django import forms
from django.db.models import Count
from django.utils import timezone

from contracts.vertrag.models import Nachtrag, Vertrag
from foundation import inputs

NEW, MAIN = "neu", "hauptauftrag"


class StepForm(forms.Form):
    step = forms.CharField(widget=forms.HiddenInput, required=False)


class LaterForm(StepForm):
    headings = {"target": "Übernahme"}
    target = forms.ChoiceField(label="Die neuen Positionen kommen in")
    titel = forms.CharField(label="Titel des neuen Nachtrags", max_length=200, required=False)
    angeboten_am = inputs.DateField(label="Angebot vom", required=False, initial=timezone.localdate)
    noted = forms.BooleanField(
        label="Ich habe gesehen, dass die Abweichungen bei vorhandenen OZ nicht übernommen werden."
    )

    def __init__(self, vertrag: Vertrag, may_extend: bool, differs: bool, **options: Any) -> None:
        super().__init__(**options)
        offers = vertrag.nachtraege.filter(status=Nachtrag.Status.ANGEBOTEN).annotate(
            count=Count("positionen")
        )
        choices = [(NEW, "einen neuen Nachtrag"), *((str(row.pk), f"{row}: {row.titel}") for row in offers)]
        target: Any = self.fields["target"]
        target.choices = choices + (
            [(MAIN, "den Hauptauftrag (etwa ein weiteres Los)")] if may_extend else []
        )
        self.initial["target"] = next((str(row.pk) for row in offers if not row.count), NEW)
        if not differs:
            del self.fields["noted"]

    def clean(self) -> dict[str, Any]:
        for name in ("titel", "angeboten_am") if self.cleaned_data.get("target") == NEW else ():
            if name not in self.errors and not self.cleaned_data[name]:
                self.add_error(name, "Ein neuer Nachtrag braucht diese Angabe.")
        return self.cleaned_data

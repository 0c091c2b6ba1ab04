from typing import Any

from django import forms

from billing.rechnung.models import Rechnung
from billing.revision.models import LONGEST_TEXT
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation.files.limits import MAX_FILE_BYTES, MB
from foundation.inputs import FileField


def _text(label: str, **options: Any) -> forms.Field:
    return forms.CharField(
        label=label, max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 6}), **options
    )


class NoteForm(forms.Form):
    text = _text("Bemerkung")
    rechnung = forms.ModelChoiceField(
        Rechnung.objects.none(), label="Rechnung", required=False, empty_label="keine"
    )
    art = forms.ChoiceField(
        label="Art des Nachweises",
        required=False,
        choices=lambda: [
            ("", "keiner"),
            *((a, k._meta.verbose_name) for a, k in Nachweis.kinds().items()),
        ],
    )
    nummer = forms.IntegerField(label="Nummer des Nachweises", required=False, min_value=1)

    headings = {"rechnung": "Nur falls sie eine Rechnung oder einen Nachweis betrifft"}
    columns = True

    def __init__(self, vertrag: Vertrag, **options: Any) -> None:
        super().__init__(**options)
        self.vertrag = vertrag
        choice: Any = self.fields["rechnung"]
        choice.queryset = vertrag.rechnungen.exclude(lfd=None).defer("summen")

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        art, nummer = data.get("art"), data.get("nummer") or 0
        data["nachweis"] = self.vertrag.nachweise.filter(art=art, nummer=nummer).first()
        if (art or nummer) and not data["nachweis"] and "nummer" not in self.errors:
            self.add_error(
                "nummer", "Einen Nachweis dieser Art mit dieser Nummer gibt es in dem Vertrag nicht."
            )
        return data


class ReplyForm(forms.Form):
    text = _text("Ihr Text", required=False)


class VerifyForm(forms.Form):
    file = FileField(
        label="Gesiegeltes PDF oder Prüfakte (ZIP)",
        help_text=f"Bis {MAX_FILE_BYTES // MB} MB. Größere Prüfakten prüft der Befehl „stoffpreis verify“.",
    )

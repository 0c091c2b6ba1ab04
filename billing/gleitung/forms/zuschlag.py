from typing import Any

from django import forms
from django.utils.html import escape

from billing.gleitung.services import zuschlag as services
from billing.preise.models import Reihe
from contracts.vergabe import wertung
from contracts.vertrag.forms.vertrag import VertragForm
from contracts.vertrag.lv.model import Art
from foundation import inputs
from foundation.accounts.models import User


class ZuschlagForm(VertragForm):
    """The contract's form without what the bid settles, and with what only the award can."""

    anschrift = forms.CharField(
        label="Anschrift der neuen Firma",
        max_length=400,
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="Nur wenn der Bieter noch nicht als Firma angelegt ist.",
    )
    grund = forms.CharField(
        label="Begründung",
        max_length=4000,
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="Nötig, wenn das Angebot im Preis nicht vorn liegt.",
    )
    seen = inputs.version_field()
    field_order = [
        "nummer",
        "bezeichnung",
        "baustelle",
        "land",
        "auftragsdatum",
        "beginn",
        "ende",
        "firma",
        "anschrift",
    ]

    def __init__(self, user: User, result: wertung.Result, **options: Any) -> None:
        vergabe = result.angebot.vergabe
        known = user.behoerde.firmen.filter(name__iexact=result.angebot.bieter).first()
        initial = services.facts(vergabe) | {"firma": known, "seen": services.state_of(vergabe)}
        super().__init__(user, initial=initial, **options)
        del self.fields["nachlass_prozent"]
        firma: Any = self.fields["firma"]
        firma.required, firma.empty_label = False, "neue Firma"
        self.headings = {**self.headings, "nachlass_auf_nachtraege": "Nachlass", "grund": "Zuschlag"}
        self.missing = {f"preis_{number}": oz for number, oz in enumerate(result.score.missing)}
        percentages = {position.oz for position in vergabe.lv.positionen if position.art is Art.ZUSCHLAG}
        for name, oz in self.missing.items():
            self.fields[name] = inputs.NumberField(
                label=escape(f"Vereinbarter Preis der OZ {oz} in {'%' if oz in percentages else '€'}"),
                help_text="Er fehlt im Angebot. Der höchste Wettbewerbspreis galt nur für die Wertung.",
            )
        self.stoffe = list(vergabe.stoffe.all()) if vergabe.has_klausel else []
        reihen = list(user.behoerde.reihen.all())
        for stoff in self.stoffe:
            self._ask(
                f"reihe_{stoff.pk}", f"Preisreihe für {stoff}", [r for r in reihen if services.fits(stoff, r)]
            )
        if any(stoff.treibstoff for stoff in self.stoffe):
            self._ask("kursreihe", "Dollarkurs", [reihe for reihe in reihen if reihe.art == Reihe.Art.KURS])

    def _ask(self, name: str, label: str, fitting: list[Reihe]) -> None:
        """Only a series that its number identifies is proposed."""
        self.fields[name] = forms.ModelChoiceField(
            Reihe.objects.filter(pk__in=[reihe.pk for reihe in fitting]),
            label=escape(label),
            empty_label="Bitte wählen" if fitting else "Reihe fehlt noch",
            initial=fitting[0] if len(fitting) == 1 and fitting[0].code else None,
        )

    def arguments(self) -> dict[str, Any]:
        data = dict(self.cleaned_data)
        data["preise"] = {oz: data.pop(name) for name, oz in self.missing.items()}
        data["reihen"] = {stoff.pk: data.pop(f"reihe_{stoff.pk}") for stoff in self.stoffe}
        return data

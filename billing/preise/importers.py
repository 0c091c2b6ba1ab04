"""Price files in the upload flow."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from django import forms
from django.db import transaction
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from billing.preise import matching, services, values
from billing.preise.models import Reihe
from billing.preise.readers import Series, is_price_file, read_prices
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.documents.models import Document
from foundation.errors import Refusal
from foundation.imports.importer import Importer, Source

# One request needs the file for the preview, the form and the commit.
_read = lru_cache(maxsize=1)(read_prices)


def _create(user: User, series: Series) -> Reihe:
    trade = matching.foreign_trade(series.statistic)
    return services.create_reihe(
        user,
        art=services.art_of(services.normalise_basis(series.basis)) or Reihe.Art.INDEX,
        code=series.code,
        bezeichnung=(series.label[:180] or "Index") + (f", {trade}" if trade else ""),
        basis=series.basis,
        statistik=series.statistic,
    )


@transaction.atomic
def import_series(
    user: User, chosen: Sequence[tuple[Series, Reihe | None]], quelle: str, document: Document | None = None
) -> list[Reihe]:
    """Take each series of a file into its target, or into a new series where it has none."""
    behoerde = begin(user, user.behoerde, Role.VERWALTUNG)
    filled: list[Reihe] = []
    for series, target in chosen:
        reihe = target or _create(user, series)
        if reihe.behoerde_id != behoerde.pk:
            raise Refusal("Diese Reihe gehört nicht zu Ihrer Behörde.")
        if reihe in filled:
            raise Refusal(f"Für „{reihe}“ sind mehrere Reihen der Datei gewählt. Bitte wählen Sie eine.")
        held = values.current([reihe])[reihe.pk]
        matching.check_fits(series, reihe, held)
        services.append(user, reihe, values.changes(held, series.values), quelle, document=document)
        filled.append(reihe)
    return filled


class OfferTable(forms.Widget):
    """The preview itself, with a box to tick or a target to pick in each row."""

    use_fieldset = True

    def __init__(self, offers: Sequence[matching.Offer]) -> None:
        super().__init__()
        self.offers = offers

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[str]:
        return [value for value in data.getlist(name) if value]

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        return render_to_string("preise/_offers.html", {"offers": self.offers, "name": name, "chosen": value})


class ChoiceForm(forms.Form):
    def __init__(self, offers: Sequence[matching.Offer], **binding: Any) -> None:
        super().__init__(**binding)
        self.offers = {offer.number: offer for offer in offers}
        obvious = [o for o in offers if o.match or (len(offers) == 1 and not o.targets and not o.other_bases)]
        self.fields["ziele"] = forms.MultipleChoiceField(
            label="Reihen der Datei",
            choices=[option for offer in offers for option in offer.options],
            initial=[offer.options[0][0] for offer in obvious if offer.options],
            widget=OfferTable(offers),
            error_messages={
                "required": "Bitte wählen Sie mindestens eine Reihe.",
                "invalid_choice": "Die Preisreihen haben sich inzwischen geändert. Bitte wählen Sie erneut.",
            },
        )
        if any(offer.targets and not offer.match for offer in offers):
            self.fields["berichtigen"] = forms.BooleanField(
                label="Vorhandene Werte der von mir gewählten Reihe berichtigen",
                help_text="Ohne diesen Haken zeigt Stoffpreis erst an, welche Werte sich ändern würden.",
                required=False,
            )

    def clean(self) -> dict[str, Any]:
        chosen = []
        for choice in self.cleaned_data.get("ziele", ()):
            number, key = choice.split(":")
            offer = self.offers[int(number)]
            target = next((reihe for reihe in offer.targets if str(reihe.pk) == key), None)
            if target and not offer.match:
                self._show_corrections(offer.series, target)
            chosen.append((offer.series, target))
        return {"chosen": chosen}

    def _show_corrections(self, series: Series, target: Reihe) -> None:
        """The preview could not compare with a series that is picked only now."""
        held = values.current([target])[target.pk]
        try:
            matching.check_fits(series, target, held)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None
        corrected = values.corrections(values.changes(held, series.values))
        if corrected and not self.cleaned_data.get("berichtigen"):
            self.add_error("berichtigen", f"In „{target}“ ändert sich {corrected}. Bitte bestätigen Sie das.")


class ReihenImporter(Importer):
    art = "reihen"
    title = "Preisdatei"
    formats = (
        "Tabelle aus GENESIS-Online oder Statistischer Bericht von Destatis, Kurse der EZB, "
        "oder eine eigene Tabelle mit den Spalten „Monat“ und „Wert“, etwa für Preise des Bunker Index"
    )
    target = "accounts.behoerde"
    roles = (Role.VERWALTUNG,)
    index = "preise:list"
    template = "preise/_preview.html"
    internal = True

    def recognises(self, data: bytes) -> bool:
        return is_price_file(data)

    def form(self, source: Source, **binding: Any) -> forms.BaseForm:
        return ChoiceForm(matching.offers(source.target, _read(source.data)), **binding)

    def preview(self, source: Source) -> dict[str, Any]:
        return {"lacks_basis": any(not series.basis for series in _read(source.data))}

    def commit(self, source: Source) -> Any:
        chosen = source.options["chosen"]
        filled = import_series(source.user, chosen, f"Datei {source.document.name}", source.document)
        return filled[0] if len(filled) == 1 else "preise:list"


IMPORTERS = [ReihenImporter()]

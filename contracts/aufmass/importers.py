from typing import Any

from django import forms
from django.utils import timezone

from contracts.aufmass.delivery import examine
from contracts.aufmass.reb import is_reb
from contracts.aufmass.services import pruefung
from contracts.mengen.services import PARTIES
from foundation import inputs
from foundation.imports.importer import Importer, Source
from foundation.months import Month

MOST_SHOWN = 200


class MengenForm(forms.Form):
    columns = True

    monat = inputs.MonthField(
        label="Monat der Leistung", help_text="Gilt für die neuen und geänderten Zeilen."
    )
    ort = forms.CharField(label="Ort", max_length=200, help_text="Bauteil, Achse oder Straßenabschnitt.")


class MengenImporter(Importer):
    art = "mengen"
    title = "Mengenermittlung"
    formats = "DA11 oder X31 nach REB-VB 23.003"
    target = "vertrag.vertrag"
    roles = PARTIES
    index = "aufmass:berechnungen"
    template = "aufmass/import_preview.html"
    button = "Zur Prüfung einreichen"

    def recognises(self, data: bytes) -> bool:
        return is_reb(data)

    def form(self, source: Source, **binding: Any) -> forms.BaseForm:
        ort = source.target.baustelle or source.target.bezeichnung
        return MengenForm(initial={"monat": Month.of(timezone.localdate()), "ort": ort}, **binding)

    def preview(self, source: Source) -> dict[str, Any]:
        delivery = examine(source.target, source.data)
        return {
            "delivery": delivery,
            "new": len(delivery.to_check) - len(delivery.changed),
            "changed": delivery.changed[:MOST_SHOWN],
            "unsure": [line for line in delivery.to_check if line.unsicher],
            "notes": list(delivery.notes()),
        }

    def commit(self, source: Source) -> Any:
        return pruefung.receive(source.user, source.target, source.document, source.data, **source.options)


IMPORTERS = [MengenImporter()]

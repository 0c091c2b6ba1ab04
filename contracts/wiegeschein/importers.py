from collections.abc import Iterator
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import escape

from contracts.mengen import services as records
from contracts.vertrag.oz_field import Positions
from contracts.wiegeschein import checks, flags, services
from contracts.wiegeschein.forms import Declarations
from contracts.wiegeschein.models import Belegart, Wiegeschein
from contracts.wiegeschein.reader import COLUMNS, WiegescheinRow, read_wiegescheine
from foundation import inputs
from foundation.errors import ReadError
from foundation.imports.importer import Importer, Source
from foundation.money import total
from foundation.tabular.columns import best_header
from foundation.tabular.sheets import read_sheets

MOST_SHOWN = 100
_COPIED = (
    *("datum", "uhrzeit", "lieferwerk", "waegegut", "fahrzeug", "brutto", "tara", "netto", "schaufeln"),
    *("zulaessige_gesamtmasse", "kontrollwaegung"),
)


def _read(source: Source) -> tuple[list[Wiegeschein], list[str]]:
    """The unsaved tickets, still without the user's declarations, and what to tell about the file."""
    vertrag, positions, scheine = source.target, Positions(source.target), []

    def check(row: WiegescheinRow) -> Iterator[checks.Fault]:
        schein = Wiegeschein(
            scheinnummer=row.nummer,
            belegart=Belegart.LIEFERSCHEIN if row.lieferschein else Belegart.WIEGESCHEIN,
            waage=row.waage.value,
            baustelle=row.baustelle or vertrag.baustelle,
            **{name: getattr(row, name) for name in _COPIED},
        )
        try:
            schein.position = positions.by_oz[positions.index.find(row.oz, from_number=row.oz_from_number)]
        except ValueError as error:
            yield "oz", str(error)
        for field, cause in checks.printed_faults(schein):
            yield "nummer" if field == "scheinnummer" else field, cause
        scheine.append(schein)

    file = read_wiegescheine(source.data, decimal_sign=source.decimal_sign, check=check)
    checks.check_count(scheine)
    notes = list(file.hinweise)
    if not all(row.baustelle for row in file.zeilen):
        notes.append(f"Wo die Datei keine Baustelle nennt, gilt die des Vertrags: {vertrag.baustelle}.")
    return scheine, notes


class WiegescheinImporter(Importer):
    art = "wiegescheine"
    title = "Wiegescheinliste"
    formats = "CSV, xlsx, xls oder ods mit einer Zeile je Schein; eine Vorlage steht unter „Wiegescheine“"
    target = "vertrag.vertrag"
    roles = records.PARTIES
    index = "wiegeschein:tage"
    template = "wiegeschein/_preview.html"
    button = "Als Entwürfe übernehmen"

    def recognises(self, data: bytes) -> bool:
        try:
            layouts = [best_header(sheet, COLUMNS) for sheet in read_sheets(data)]
        except ReadError:
            return False
        found = [layout.indexes.keys() for layout in layouts if layout]
        return any({"nummer", "datum"} <= keys and keys & {"netto", "brutto"} for keys in found)

    def form(self, source: Source, **binding: Any) -> forms.BaseForm:
        scheine, form = _read(source)[0], Declarations(**binding)
        converted = {s.position_id: s.position for s in scheine if checks.needs_conversion(s.position)}
        for pk, position in converted.items():
            label = escape(f"OZ {position.oz}: Tonnen je {position.einheit or 'Einheit'}")
            form.fields[f"umrechnung_{pk}"] = inputs.NumberField(label=label, decimal_places=6)
        if not converted:
            del form.fields["umrechnung_grund"]
        if all(schein.is_weighed_empty for schein in scheine):
            del form.fields["geeicht"]
        return form

    def preview(self, source: Source) -> dict[str, Any]:
        scheine, notes = _read(source)
        for schein in scheine:
            schein.set_keys()
        return {
            "scheine": scheine[:MOST_SHOWN],
            "count": len(scheine),
            "netto": total(schein.netto for schein in scheine),
            "hinweise": notes,
            "flags": list(flags.of_tickets(source.target, scheine, records.partei_of(source.user))),
        }

    def commit(self, source: Source) -> Any:
        scheine, options = _read(source)[0], source.options
        for schein in scheine:
            schein.ort, schein.abfallschluessel = options.get("ort", ""), options.get("abfallschluessel", "")
            schein.geeicht = options.get("geeicht", False) and not schein.is_weighed_empty
            schein.umrechnung = options.get(f"umrechnung_{schein.position_id}")
            schein.umrechnung_grund = options.get("umrechnung_grund", "") if schein.umrechnung else ""
        saved = services.create_scheine(source.user, source.target, scheine)
        one_day = len({schein.datum for schein in saved}) == 1
        return saved[0].day_url() if one_day else reverse("wiegeschein:tage", args=[source.target.pk])


IMPORTERS = [WiegescheinImporter()]

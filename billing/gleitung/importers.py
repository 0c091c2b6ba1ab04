from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Any

from django import forms

from billing.gleitung import comparison, repeats
from billing.gleitung.forms.meldung import UploadForm
from billing.gleitung.meldung_reader import COLUMNS, MeldungRow, read_monatsmeldung
from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.rows import Verzeichnis
from billing.gleitung.services import meldung as services
from foundation import german
from foundation.errors import Refusal
from foundation.imports.importer import Importer, Source
from foundation.months import Month
from foundation.tabular.columns import find_layout
from foundation.tabular.sheets import read_sheets

_SHOWN = 200
_COPIED = ("monat", "datum", "menge", "beleg", "nachunternehmer", "nachgewiesen", "bemerkung")


@dataclass
class Reading:
    rows: list[Zeile] = field(default_factory=list)
    """Unsaved, with the file's row number in `nr`."""
    empty_months: list[Month] = field(default_factory=list)
    """One for each row with the quantity zero."""
    notes: list[str] = field(default_factory=list)

    @property
    def undecided(self) -> list[Zeile]:
        return [row for row in self.rows if not row.bezug]


def read(source: Source) -> Reading:
    """Raises a ReadError with every faulty row and its column."""
    verzeichnis, reading, shared = Verzeichnis(source.target), Reading(), []

    def check(line: MeldungRow) -> Iterator[tuple[str, str]]:
        stated = {name: getattr(line, name) for name in _COPIED}
        try:
            oz = verzeichnis.find_oz(line.oz, from_number=line.oz_from_number)
            rows = verzeichnis.rows(oz, line.stoff, line.einheit, line.bezug, nr=line.row, **stated)
        except Refusal as refusal:
            yield from verzeichnis.faults(Zeile(**stated))
            yield refusal.field or "", str(refusal)
            return
        yield from verzeichnis.faults(rows[0])
        if line.menge:
            reading.rows += rows
            shared.append(len(rows) > 1)
        else:
            reading.empty_months.append(line.monat)

    reading.notes += read_monatsmeldung(source.data, decimal_sign=source.decimal_sign, check=check).hinweise
    if reading.empty_months and reading.rows:
        reading.notes.append(f"Zeilen mit der Menge 0 entfallen: {german.number(len(reading.empty_months))}.")
    elif len(set(reading.empty_months)) > 1:
        raise Refusal("Alle Mengen sind 0. Bitte geben Sie für jeden Monat eine eigene Fehlanzeige ab.")
    if any(shared):
        reading.notes.append("Eine LV-Menge ohne Angabe des Stoffs zählt für jeden Stoff ihrer OZ.")
    return reading


class MeldungImporter(Importer):
    art = "monatsmeldung"
    title = "Monatsmeldung"
    formats = "CSV, xlsx, xls oder ods mit den Spalten OZ, Monat oder Datum, Menge und Einheit"
    target = "vertrag.vertrag"
    roles = services.PARTIES
    index = "gleitung:meldungen"
    template = "gleitung/_preview.html"
    button = "Monatsmeldung einreichen"

    def recognises(self, data: bytes) -> bool:
        try:
            layout, _ = find_layout(read_sheets(data), COLUMNS)
        except Refusal:
            return False
        return bool({"monat", "datum"} & layout.indexes.keys())

    def form(self, source: Source, **binding: Any) -> forms.BaseForm:
        ask = Verzeichnis(source.target).has_ambiguous_units and bool(read(source).undecided)
        return UploadForm(source.user, ask=ask, **binding)

    def preview(self, source: Source) -> dict[str, Any]:
        reading, vertrag = read(source), source.target
        warnings = chain(
            repeats.same_file(vertrag, source.document), repeats.same_content(vertrag, reading.rows)
        )
        return {
            "reading": reading,
            "rows": reading.rows[:_SHOWN],
            "flags": list(islice(warnings, 20)),
            "lines": [] if reading.undecided else comparison.around(vertrag, reading.rows),
        }

    def commit(self, source: Source) -> Monatsmeldung:
        reading = read(source)
        cover = replace(source.options.get("cover") or services.Cover(), datei=source.document)
        if not reading.rows:
            return services.submit_nil(source.user, source.target, reading.empty_months[0], cover)
        for row in reading.undecided:
            row.bezug = source.options.get("bezug", "")
        return services.submit(source.user, source.target, reading.rows, cover)


IMPORTERS = [MeldungImporter()]

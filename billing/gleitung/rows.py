"""Ties what somebody reports to the entries of the Verzeichnis, and checks a row."""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache, cached_property

from django.utils import timezone

from billing.gleitung.agreement import klausel_of, verzeichnis
from billing.gleitung.models import Eintrag, Klausel, Zeile
from billing.gleitung.models.klausel import PLACES
from contracts.vertrag.lv.oz import OzIndex
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.errors import Refusal
from foundation.months import Month
from foundation.units import same_unit

_TOO_LARGE = Decimal(10) ** 9
_LONGEST = {"beleg": 200, "nachunternehmer": 200, "bemerkung": 1000}


def _words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", text.casefold()))


class Verzeichnis:
    """Its methods raise a Refusal whose `field` is the faulty column."""

    def __init__(self, vertrag: Vertrag) -> None:
        self.vertrag, self.entries = vertrag, list(verzeichnis(vertrag))
        klausel = klausel_of(vertrag)
        if klausel is None or not self.entries:
            raise Refusal(
                "Der Vertrag hat noch kein Verzeichnis zur Gleitklausel. "
                "Die Verwaltung legt es unter „Gleitklausel“ an."
            )
        self.klausel: Klausel = klausel
        self.today = timezone.localdate()
        # A file names the same few OZ, materials and units in thousands of rows.
        self._matches, self._found = (
            cache(self.match),
            cache(lambda *key, **more: self._index.find(*key, **more)),
        )
        self._by_oz = defaultdict(list)
        for entry in self.entries:
            self._by_oz[entry.position.oz].append(entry)

    @cached_property
    def _index(self) -> OzIndex:
        return OzIndex(self.vertrag.positionen.values_list("oz", flat=True))

    @cached_property
    def has_ambiguous_units(self) -> bool:
        return any(entry.unit_is_ambiguous for entry in self.entries)

    def find_oz(self, text: str, *, from_number: bool = False) -> str:
        try:
            return self._found(text, from_number=from_number)
        except ValueError as error:
            raise Refusal(str(error), field="oz") from None

    def _named(self, oz: str, stoff: str) -> list[Eintrag]:
        """A name may be shorter or longer than the entry's, by whole words."""
        entries = self._by_oz.get(oz)
        if not entries:
            raise Refusal(f"Die OZ {oz} steht nicht im Verzeichnis der Gleitklausel.", field="oz")
        if not (words := _words(stoff)):
            return entries
        same = [entry for entry in entries if entry.stoff.casefold() == stoff.casefold()]
        same = same or [entry for entry in entries if _words(entry.stoff) == words]
        found = same or [e for e in entries if words <= _words(e.stoff) or _words(e.stoff) <= words]
        if len(found) != 1:
            names = " oder ".join(f"„{entry.stoff}“" for entry in found or entries)
            cause = "ist nicht eindeutig" if found else "steht nicht im Verzeichnis"
            raise Refusal(f"„{stoff[:60]}“ {cause}. Zur OZ {oz} gehört {names}.", field="stoff")
        return found

    def match(self, oz: str, stoff: str, einheit: str, bezug: str = "") -> list[tuple[Eintrag, str]]:
        """The entries that a row counts for, each with its Bezug, which is empty where the unit leaves it open.

        A quantity of the LV without a Stoff counts for every entry of its OZ.
        """
        entries = self._named(oz, stoff)
        first, lv_unit = entries[0], entries[0].position.einheit
        if lv_unit and not einheit:
            raise Refusal("Die Einheit fehlt.", field="einheit")
        in_lv = bezug != Zeile.Bezug.STOFF and same_unit(einheit, lv_unit)
        in_material = bezug != Zeile.Bezug.LV and any(same_unit(einheit, e.einheit) for e in entries)
        if not (in_lv or in_material):
            raise Refusal(
                f"„{einheit[:20]}“ passt nicht: Die LV-Menge der OZ {oz} wird in {lv_unit or '–'} gemeldet, "
                f"die Stoffmenge in {first.einheit}. Umgerechnet wird nicht.",
                field="einheit",
            )
        if len(entries) > 1 and not (in_lv and (bezug or not in_material)):
            names = " oder ".join(f"„{entry.stoff}“" for entry in entries)
            raise Refusal(f"Zur OZ {oz} gehören mehrere Stoffe. Bitte {names} angeben.", field="stoff")
        if in_lv and in_material and first.unit_is_ambiguous:
            return [(first, "")]
        return [(entry, Zeile.Bezug.LV if in_lv else Zeile.Bezug.STOFF) for entry in entries]

    def month_fault(self, month: Month) -> str:
        if month > Month.of(self.today):
            return f"{month} liegt in der Zukunft."
        if month < self.klausel.eroeffnung:
            return f"{month} liegt vor der Eröffnung der Angebote ({self.klausel.eroeffnung})."
        return ""

    def faults(self, row: Zeile) -> Iterator[tuple[str, str]]:
        """The column and the cause of each fault."""
        if cause := self.month_fault(row.monat):
            yield "datum" if row.datum else "monat", cause
        elif row.datum and row.datum > self.today:
            yield "datum", f"Der {german.day(row.datum)} liegt in der Zukunft."
        elif row.datum and Month.of(row.datum) != row.monat:
            yield "datum", f"Das Datum liegt nicht im Monat {row.monat}."
        if not 0 <= row.menge < _TOO_LARGE:
            yield "menge", "Die Menge darf nicht negativ sein und muss unter einer Milliarde liegen."
        elif row.menge != round(row.menge, PLACES):
            yield "menge", f"Die Menge hat mehr als {PLACES} Nachkommastellen. Bitte runden."
        if row.soll_monat and not self.klausel.eroeffnung <= row.soll_monat < row.monat:
            yield "soll_monat", f"Der Soll-Monat muss vor {row.monat} liegen, aber nicht vor der Eröffnung."
        if row.nachgewiesen is not None and not row.nachunternehmer:
            yield "nachgewiesen", "Einen nachgewiesenen Betrag gibt es nur bei einem Nachunternehmer."
        elif row.nachgewiesen is not None and not 0 <= row.nachgewiesen < _TOO_LARGE:
            yield "nachgewiesen", "Der Betrag darf nicht negativ sein und muss unter einer Milliarde liegen."
        for name, most in _LONGEST.items():
            if len(getattr(row, name)) > most:
                yield name, f"Der Text ist länger als {german.number(most)} Zeichen."

    def rows(self, oz: str, stoff: str, einheit: str, bezug: str = "", **stated: object) -> list[Zeile]:
        """Unsaved rows for one reported line."""
        matches = self._matches(oz, stoff, einheit, bezug)
        if len(matches) > 1 and stated.get("nachgewiesen") is not None:
            raise Refusal("Ein Nachweis gilt für einen Stoff. Bitte den Stoff angeben.", field="stoff")
        return [labelled(Zeile(eintrag=entry, bezug=found, **stated)) for entry, found in matches]


def labelled(row: Zeile) -> Zeile:
    """A row keeps the names under which it was signed."""
    entry = row.eintrag
    row.oz, row.stoff = entry.position.oz, entry.stoff
    row.einheit = entry.einheit if row.bezug == Zeile.Bezug.STOFF else entry.position.einheit
    return row

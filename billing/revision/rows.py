"""Finds rows that were changed behind the triggers, by setting them against the journal.

Rows are read before the journal, so that work which goes on meanwhile raises no alarm.
"""

from collections.abc import Iterator

from billing.gleitung.models import Monatsmeldung
from billing.preise.models import Reihe
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation.db.rows import about, canonical
from foundation.journal.models import Entry
from foundation.journal.services import recorded
from foundation.months import Month


def problems() -> Iterator[str]:
    for vertrag in Vertrag.objects.iterator():
        found = (*_ledger(vertrag), *_signed(vertrag))
        yield from (f"Vertrag {vertrag.nummer}, {fault}" for fault in found)
    for reihe in Reihe.objects.iterator():
        yield from _prices(reihe)


def _ledger(vertrag: Vertrag) -> Iterator[str]:
    columns = ("pk", "nachweis_id", "monat", "position__oz", "datum", "menge")
    held = {pk: canonical(rest) for pk, *rest in vertrag.buchungen.values_list(*columns)}
    for entry, rows in recorded(Entry.objects.filter(akte=vertrag.akte), "buchungen"):
        for pk, oz, day, menge in rows:
            if pk not in held:
                if not vertrag.buchungen.filter(pk=pk).exists():
                    yield f"Mengenbuch: Die Buchung zu OZ {oz} aus Journaleintrag {entry.number} fehlt."
            elif held.pop(pk) != canonical([entry.subject_id, day[:7], oz, day, menge]):
                yield f"Mengenbuch: Die Buchung zu OZ {oz} weicht von Journaleintrag {entry.number} ab."
    for pk in held:
        yield f"Mengenbuch: Die Buchung {pk} steht in keinem Journaleintrag."


def _signed(vertrag: Vertrag) -> Iterator[str]:
    """The last signature counts: objections on a Stundenlohnzettel come after the first."""
    rows: list[Nachweis | Monatsmeldung] = [
        *vertrag.nachweise.signed().order_by("pk"),
        *vertrag.meldungen.filter(status=Monatsmeldung.Status.ANGENOMMEN),
    ]
    last = {
        (entry.subject_type, entry.subject_id): signed
        for entry, signed in recorded(Entry.objects.filter(akte=vertrag.akte), "content_hash")
    }
    for row in rows:
        if row.content_hash() != last.get(tuple(about(row).values())):
            yield f"{row}: Der Inhalt ist nicht der, den das Journal als unterzeichnet nennt."


def _prices(reihe: Reihe) -> Iterator[str]:
    """The journal names a month's versions in their order."""
    held = {(w.monat, w.version): canonical(w.wert) for w in reihe.werte.all()}
    versions: dict[Month, int] = {}
    for entry, values in recorded(Entry.objects.filter(**about(reihe)), "werte"):
        for iso, value in values.items():
            month = Month.parse(iso)
            version = versions[month] = versions.get(month, 0) + 1
            if (month, version) not in held:
                if not reihe.werte.filter(monat=month, version=version).exists():
                    yield f"Preisreihe „{reihe}“, {month}: Der Wert aus Journaleintrag {entry.number} fehlt."
            elif held.pop((month, version)) != canonical(value):
                yield f"Preisreihe „{reihe}“, {month}: Der Wert weicht von Journaleintrag {entry.number} ab."
    for month, _ in held:
        yield f"Preisreihe „{reihe}“, {month}: Der Wert steht in keinem Journaleintrag."

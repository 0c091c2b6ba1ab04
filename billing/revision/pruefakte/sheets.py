"""The lists of a Prüfakte."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.timezone import localtime

from billing.gleitung.models import Eintrag, Klausel, Wechsel
from billing.preise.models import Wert
from billing.revision.flagged import all_flags
from contracts.vertrag.models import Vertrag
from foundation.journal.models import Entry
from foundation.tabular.export import ListSheet, Value


def index_values(vertrag: Vertrag) -> QuerySet[Wert]:
    """Every version of every series that the clause uses or once used."""
    return Wert.objects.filter(
        Q(reihe__in=Eintrag.objects.filter(vertrag=vertrag).values("reihe"))
        | Q(reihe__in=Wechsel.objects.filter(eintrag__vertrag=vertrag).values("alt"))
        | Q(reihe__in=Klausel.objects.filter(vertrag=vertrag).values("kursreihe"))
    )


def sheet(title: str, rows: Iterable[Any], columns: dict[str, Any]) -> ListSheet:
    """`columns` maps each heading to the function that gives a row's cell."""
    cells: Iterator[list[Value]] = ([cell(row) for cell in columns.values()] for row in rows)
    return ListSheet(title, list(columns), cells)


def journal(entries: QuerySet[Entry]) -> ListSheet:
    return sheet(
        "Journal",
        entries.iterator(),
        {
            "Nr.": lambda e: e.number,
            "Zeit": lambda e: localtime(e.time),
            "Person": lambda e: e.person,
            "Vorgang": lambda e: e.text,
            "Prüfsumme": lambda e: e.hash,
        },
    )


def _mengenbuch(vertrag: Vertrag) -> ListSheet:
    rows = vertrag.buchungen.select_related("position", "nachweis")
    return sheet(
        "Mengenbuch",
        rows.defer("position__langtext", "nachweis__bemerkung").iterator(),
        {
            "Buchung": lambda b: b.pk,
            "OZ": lambda b: b.position.oz,
            "Kurztext": lambda b: b.position.kurztext,
            "Leistung vom": lambda b: b.datum,
            "Monat": lambda b: b.monat,
            "Menge": lambda b: b.menge,
            "Einheit": lambda b: b.position.einheit,
            "Nachweis": lambda b: str(b.nachweis),
            "Text": lambda b: b.text,
            "Dritter": lambda b: b.dritter,
            "Storno von": lambda b: b.storno_von_id,
            "gebucht am": lambda b: localtime(b.gebucht_am),
        },
    )


def _preisreihen(vertrag: Vertrag) -> ListSheet:
    return sheet(
        "Preisreihen",
        index_values(vertrag).select_related("reihe").order_by("reihe", "monat", "version"),
        {
            "Reihe": lambda w: str(w.reihe),
            "Monat": lambda w: w.monat,
            "Fassung": lambda w: w.version,
            "Wert": lambda w: w.wert,
            "Kennzeichen": lambda w: w.kennzeichen,
            "Quelle": lambda w: w.quelle,
            "Datei Nr.": lambda w: w.document_id,
            "Grund der Änderung": lambda w: w.grund,
            "erfasst am": lambda w: localtime(w.erfasst_am),
        },
    )


def _rechnungen(vertrag: Vertrag) -> ListSheet:
    return sheet(
        "Rechnungen",
        vertrag.rechnungen.exclude(lfd=None).defer("summen"),
        {
            "Rechnung": str,
            "Datum": lambda r: r.datum,
            "Eingang": lambda r: r.eingang,
            "Stand": lambda r: r.get_status_display(),
            "fällig in €": lambda r: r.faellig,
            "Zahlbetrag in €": lambda r: r.zahlbetrag,
        },
    )


def _zahlungen(vertrag: Vertrag) -> ListSheet:
    return sheet(
        "Zahlungen",
        vertrag.zahlungen.select_related("rechnung"),
        {
            "Zahlung": lambda z: z.pk,
            "Rechnung": lambda z: str(z.rechnung),
            "gezahlt am": lambda z: z.datum,
            "überwiesen in €": lambda z: z.ueberweisung,
            "Skonto in €": lambda z: z.skonto,
            "Bauabzugsteuer in €": lambda z: z.bauabzugsteuer,
            "Beleg": lambda z: z.beleg,
            "Storno von": lambda z: z.storno_von_id,
            "Grund": lambda z: z.grund,
        },
    )


def _nachweise(vertrag: Vertrag) -> ListSheet:
    return sheet(
        "Nachweise",
        vertrag.nachweise.select_related("ersetzt").order_by("art", "nummer").iterator(),
        {
            "Nachweis": str,
            "Datum": lambda n: n.datum,
            "Ort": lambda n: n.ort,
            "Stand": lambda n: n.get_status_display(),
            "ersetzt": lambda n: str(n.ersetzt or ""),
        },
    )


def _flags(vertrag: Vertrag) -> ListSheet:
    return ListSheet("Auffälligkeiten", ["Art", "Befund"], [(f.kind, f.text) for f in all_flags(vertrag)])


def _notes(vertrag: Vertrag) -> ListSheet:
    rows: list[list[Value]] = []
    for note in vertrag.bemerkungen.select_related("rechnung", "nachweis").prefetch_related("antworten"):
        for label, each in [("Bemerkung", note), *((reply.label, reply) for reply in note.antworten.all())]:
            rows.append(
                [note.nummer, str(note.topic or ""), label, each.person, localtime(each.time), each.text]
            )
    return ListSheet("Prüfungsbemerkungen", ["Nr.", "zu", "Art", "Person", "Zeit", "Text"], rows)


LISTS = (_mengenbuch, _preisreihen, _rechnungen, _zahlungen, _nachweise, _flags, _notes)

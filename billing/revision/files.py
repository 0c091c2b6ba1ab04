"""A contract's stored files, and what each belongs to."""

from collections.abc import Iterator

from django.db.models import OuterRef, QuerySet, Subquery

from billing.gleitung.models import Monatsmeldung
from billing.revision.services import PRUEFAKTE_JOB
from contracts.vertrag.models import Nachtrag, Vertrag
from foundation.db.rows import About, about
from foundation.documents import mail
from foundation.documents.models import Document, Job
from foundation.journal.models import Entry
from foundation.journal.services import recorded

PRUEFAKTE = "pruefakte"
GROUPS = {
    "abrechnung": "Abrechnungen",
    "mitteilung": "Mitteilungen",
    "nachweis": "Nachweise",
    "berechnung": "Mengenberechnungen",
    "meldung": "Monatsmeldungen",
    "original": "Originale",
    "scan": "Scans",
    "export": "Exporte",
    PRUEFAKTE: "Prüfakten",
}
OTHER_GROUP = "Anlagen"


def stored_in(vertrag: Vertrag) -> QuerySet[Document]:
    """An upload belongs to its sender alone until it is confirmed; then it is stored as an original."""
    return Document.objects.filter(akte=vertrag.akte).exclude(purpose="upload")


def unfinished_in(vertrag: Vertrag) -> QuerySet[Job]:
    """The files that are still to be made. A job knows only its subject; the journal knows the subject's Akte."""
    entries = Entry.objects.filter(subject_type=OuterRef("subject_type"), subject_id=OuterRef("subject_id"))
    jobs = Job.objects.exclude(status=Job.Status.DONE).exclude(kind__in=[PRUEFAKTE_JOB, mail.KIND])
    return jobs.alias(akte=Subquery(entries.order_by().values("akte")[:1])).filter(akte=vertrag.akte)


def lost(entries: QuerySet[Entry]) -> Iterator[str]:
    """The files that these entries name and that were removed or exchanged together with their row."""
    stored = set(Document.objects.filter(akte__in=entries.values("akte")).values_list("sha256", flat=True))
    for entry, named in recorded(entries, "sha256"):
        if named not in stored and not Document.objects.filter(sha256=named).exists():
            yield f"Journal {entry.akte}, Eintrag {entry.number}: Die dort genannte Datei fehlt."


def group_of(document: Document) -> str:
    return GROUPS.get(document.purpose, OTHER_GROUP)


class Owners:
    """Names the invoice, record or the like that a file is about, at one query for each kind."""

    def __init__(self, vertrag: Vertrag) -> None:
        rows = [
            *vertrag.rechnungen.only("vertrag", "art", "nummer", "folge"),
            *vertrag.nachweise.only("vertrag", "art", "nummer"),
            *Nachtrag.objects.filter(vertrag=vertrag),
            *vertrag.berechnungen.only("vertrag", "nummer"),
            *Monatsmeldung.objects.filter(vertrag=vertrag),
        ]
        self._names = {tuple(about(row).values()): str(row) for row in rows}

    def of(self, row: About) -> str:
        return self._names.get((row.subject_type, row.subject_id), "")

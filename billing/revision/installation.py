"""Checks a whole installation: journals, stored files, signed rows, invoices and triggers."""

from collections.abc import Iterator, Sequence

from django.conf import settings
from django.db import connection

from billing.rechnung.berechnung import statement
from billing.rechnung.models import Rechnung, Stand
from billing.revision import files, rows
from billing.revision.verification import Report
from contracts.vertrag.models import Vertrag
from foundation.db import guards
from foundation.db.rows import about
from foundation.db.schema import needs_migrating
from foundation.documents import store
from foundation.documents.models import Document
from foundation.documents.pdf.check import check_seal
from foundation.documents.pdf.seal import known_certificates
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.journal.models import Chain, Entry
from foundation.workflow import services as workflow

_CERTIFICATIONS = {"wartet_pruefung": 1, "wartet_anordnung": 2, "angeordnet": 3}


def check_installation(trusted: Sequence[bytes] = ()) -> Report:
    if Entry._meta.db_table not in connection.introspection.table_names():
        return Report(problems=["Die Datenbank enthält keine Installation."])
    if needs_migrating(connection):
        return Report(problems=["Die Datenbank ist nicht auf dem Stand dieser Version (stoffpreis migrate)."])
    begun = set(Entry.objects.order_by().values_list("akte", flat=True).distinct())
    akten = begun | set(Chain.objects.values_list("akte", flat=True))
    report = Report()
    report.add("Geprüfte Journale", len(akten))
    report.add("Geprüfte Einträge", Entry.objects.count())
    report.add("Geprüfte Dateien", Document.objects.count())
    report.add("Davon gesiegelt", Document.objects.filter(sealed=True).count())
    report.add("Geprüfte Rechnungsstände", Stand.objects.count())
    report.problems = [
        *(problem for akte in sorted(akten) for problem in journal.problems(akte)),
        *(
            f"Journal {each.akte}: Es fehlt ganz."
            for each in Vertrag.objects.only("pk")
            if each.akte not in begun
        ),
        *_files([*trusted, *known_certificates(settings.SEAL_DIR)]),
        *files.lost(Entry.objects.all()),
        *rows.problems(),
        *_invoices(),
        *(f"In der Datenbank fehlt der Trigger {name}." for name in guards.missing(connection)),
    ]
    return report


def _files(trusted: list[bytes]) -> Iterator[str]:
    for document in Document.objects.iterator():
        try:
            path = store.checked_path(document)
        except Refusal as refusal:
            yield str(refusal)
            continue
        if document.sealed:
            yield from (
                f"Datei {document.pk} („{document}“): {text}"
                for text in check_seal(path.read_bytes(), trusted).problems
            )


def _invoices() -> Iterator[str]:
    for pk in Rechnung.objects.exclude(stand=None, forderung=None).values_list("pk", flat=True):
        rechnung = Rechnung.objects.select_related("vertrag", "stand", "forderung").get(pk=pk)
        yield from (f"Vertrag {rechnung.vertrag.nummer}, {rechnung}: {fault}" for fault in _faults(rechnung))
    for stand in Stand.objects.iterator(chunk_size=10):
        if statement.content_hash(stand.daten.encode()) != stand.content_hash:
            yield f"Rechnungsstand {stand.pk}: Der Inhalt passt nicht zu seiner Prüfsumme."


def _faults(rechnung: Rechnung) -> Iterator[str]:
    signatures = list(workflow.signatures(rechnung))
    for name, stand, signed, needed in [
        ("eingereichte", rechnung.forderung, [s for s in signatures if not s.durchgang], 1),
        (
            "bescheinigte",
            rechnung.stand,
            [s for s in signatures if s.durchgang],
            _CERTIFICATIONS.get(rechnung.status, 0),
        ),
    ]:
        if stand is None:
            continue
        actual = statement.content_hash(stand.daten.encode())
        journalled = Entry.objects.filter(data__contains=actual, **about(rechnung)).count()
        if any(each.content_hash != actual for each in signed) or min(len(signed), journalled) < needed:
            yield f"Der {name} Stand ist nicht der, den Vermerke und Journal nennen."
        elif stand == rechnung.stand:
            result = statement.decode(stand.daten).ergebnis
            kept = (rechnung.faellig, rechnung.zahlbetrag, rechnung.summen)
            if kept != (result.faellig, result.zahlbetrag, statement.encode(result).decode()):
                yield "Die Summen weichen vom bescheinigten Stand ab."

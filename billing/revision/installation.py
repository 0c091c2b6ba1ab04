"""Checks a whole installation: journals, stored files, signed invoices and triggers."""

import json
from collections.abc import Iterator, Sequence

from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from billing.rechnung.berechnung import statement
from billing.rechnung.models import Rechnung, Stand
from billing.revision.verification import Report
from foundation.db import guards
from foundation.db.rows import about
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
    executor = MigrationExecutor(connection)
    if not executor.loader.applied_migrations:
        return Report(problems=["Die Datenbank enthält keine Installation."])
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return Report(problems=["Die Datenbank ist nicht auf dem Stand dieser Version (stoffpreis migrate)."])
    akten = {*Chain.objects.values_list("akte", flat=True)}
    akten |= {*Entry.objects.order_by().values_list("akte", flat=True).distinct()}
    report = Report()
    report.add("Geprüfte Journale", len(akten))
    report.add("Geprüfte Einträge", Entry.objects.count())
    report.add("Geprüfte Dateien", Document.objects.count())
    report.add("Davon gesiegelt", Document.objects.filter(sealed=True).count())
    report.add("Geprüfte Rechnungsstände", Stand.objects.count())
    report.problems = [
        *(problem for akte in sorted(akten) for problem in journal.problems(akte)),
        *_files([*trusted, *known_certificates(settings.SEAL_DIR)]),
        *_files_named_in_journals(),
        *_invoices(),
        *(f"In der Datenbank fehlt der Trigger {name}." for name in guards.missing(connection)),
    ]
    return report


def _files(trusted: list[bytes]) -> Iterator[str]:
    for document in Document.objects.iterator():
        try:
            data = store.read(document)
        except Refusal as refusal:
            yield str(refusal)
            continue
        if document.sealed:
            yield from (
                f"Datei {document.pk} („{document}“): {text}" for text in check_seal(data, trusted).problems
            )


def _files_named_in_journals() -> Iterator[str]:
    """Finds a file that was removed or exchanged together with its row."""
    for entry in Entry.objects.filter(data__contains='"sha256":').iterator():
        if entry.computed_hash() != entry.hash:
            continue
        named = json.loads(entry.data).get("sha256")
        if named and not Document.objects.filter(sha256=named).exists():
            yield f"Journal {entry.akte}, Eintrag {entry.number}: Die dort genannte Datei fehlt."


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

"""Packs a contract's files, lists and journal, and seals their hashes."""

import hashlib
import os
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePosixPath
from typing import IO

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from billing.revision import files
from billing.revision.pruefakte import sheets
from billing.revision.verification import manifest
from billing.revision.verification.manifest import CHECKSUM_LENGTH, ChainEnd, Manifest, Member
from billing.revision.verification.report import shortened
from contracts.vertrag.models import Vertrag
from foundation.db.rows import canonical
from foundation.documents import store
from foundation.documents.models import Document
from foundation.documents.printing import sealed_pdf
from foundation.documents.queue import Progress
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.journal.models import Entry
from foundation.tabular.export import ListSheet, workbook

_LONGEST_STEM = 110  # bytes; file systems take 255 for the whole name
_FILES_SHARE = 60  # of the progress bar


class _Archive:
    """A zip on disk that notes the hash of all that is put in."""

    def __init__(self) -> None:
        self.members: list[Member] = []
        self._file = tempfile.TemporaryFile(dir=settings.DATA_DIR)  # noqa: SIM115 (`close` hands it on)
        self._zip = zipfile.ZipFile(
            self._file, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        )

    def add(self, name: str, data: bytes) -> None:
        self._zip.writestr(name, data)
        self.members.append(Member(name, len(data), hashlib.sha256(data).hexdigest()))

    def add_document(self, document: Document) -> None:
        name = _member_name(document)
        self._zip.write(store.checked_path(document), name)
        self.members.append(Member(name, document.size, document.sha256, document.sealed))

    def add_list(self, folder: str, sheet: ListSheet) -> None:
        self.add(f"{folder}/{sheet.title}.xlsx", workbook([sheet]))

    def close(self) -> IO[bytes]:
        """The comment is the hash of all that stands before it."""
        self._zip.comment = b"0" * CHECKSUM_LENGTH
        self._zip.close()
        self._file.truncate(self._file.seek(-CHECKSUM_LENGTH, os.SEEK_END))
        self._file.seek(0)
        checksum = store.sha256_of(self._file)
        self._file.write(checksum.encode())
        return self._file


def _member_name(document: Document) -> str:
    """The file's number makes it unique, also where a file system ignores case."""
    name = PurePosixPath(store.safe_name(document.name))
    stem, suffix = (
        part.encode()[:_LONGEST_STEM].decode(errors="ignore") for part in (name.stem, name.suffix)
    )
    return f"{files.group_of(document)}/{document.pk:06} {stem}{suffix}".rstrip(" .")


def _documents(vertrag: Vertrag) -> list[Document]:
    """With those kept outside the contract: the sources of index values, and the firm's Freistellungen."""
    own = files.stored_in(vertrag).exclude(purpose=files.PRUEFAKTE)
    outside = Document.objects.filter(
        Q(pk__in=sheets.index_values(vertrag).values("document"))
        | Q(pk__in=vertrag.firma.freistellungen.values("document"))
    )
    return [*own, *outside.exclude(akte=vertrag.akte)]


def _pending(vertrag: Vertrag) -> list[str]:
    return [
        f"„{job.title}“ ist {'noch nicht fertig' if job.is_open else 'fehlgeschlagen'} und fehlt in dieser Prüfakte."
        for job in files.unfinished_in(vertrag)
    ]


def _add_documents(archive: _Archive, documents: list[Document], progress: Progress) -> list[str]:
    """Returns the files that are lost or damaged. The Prüfakte is built all the same, and says so."""
    damage = []
    for index, document in enumerate(documents):
        try:
            archive.add_document(document)
        except Refusal as refusal:
            damage.append(str(refusal))
        if index % (len(documents) // _FILES_SHARE + 10) == 0:
            progress(_FILES_SHARE * index // len(documents))
    return damage


def _inventory(vertrag: Vertrag, documents: Iterable[Document]) -> ListSheet:
    columns = {
        "Nr.": lambda d: d.pk,
        "Datei": _member_name,
        "gehört zu": files.Owners(vertrag).of,
        "gespeichert am": lambda d: timezone.localtime(d.created_at),
        "gesiegelt": lambda d: d.sealed,
        "SHA-256": lambda d: d.sha256,
    }
    return sheets.sheet("Dateien", documents, columns)


def _seal(vertrag: Vertrag, listed: Manifest) -> bytes:
    data = manifest.encode(listed)
    context = {
        "behoerde": vertrag.behoerde,
        "vertrag": vertrag,
        "title": "Manifest der Prüfakte",
        "manifest": listed,
        "checksum": hashlib.sha256(data).hexdigest(),
        "folders": sorted(Counter(member.name.partition("/")[0] for member in listed.dateien).items()),
        "pending": shortened(list(listed.hinweise)),
        "damage": shortened(list(listed.maengel)),
    }
    return sealed_pdf("revision/manifest_pdf.html", context, attachments={manifest.JSON_NAME: data})


def build(vertrag: Vertrag, progress: Progress) -> IO[bytes]:
    with transaction.atomic():
        chain = journal.lock(vertrag.akte)
        created, documents, pending = timezone.now(), _documents(vertrag), _pending(vertrag)
    archive = _Archive()
    damage = _add_documents(archive, documents, progress)
    archive.add_list("Listen", _inventory(vertrag, documents))
    for index, make in enumerate(sheets.LISTS):
        progress(_FILES_SHARE + 3 * index)
        archive.add_list("Listen", make(vertrag))
    entries = Entry.objects.filter(akte=chain.akte, number__lte=chain.length)
    archive.add_list("Journal", sheets.journal(entries))
    lines = (f"{canonical(entry.content())}\n".encode() for entry in entries.iterator())
    archive.add(manifest.JOURNAL_NAME, b"".join(lines))
    damage += [*journal.problems(chain.akte), *files.lost(entries)]
    progress(90)
    listed = Manifest(
        format=1,
        behoerde=vertrag.behoerde.name,
        vertrag=str(vertrag),
        erstellt=created,
        journal=ChainEnd(chain.akte, chain.length, chain.head),
        dateien=tuple(archive.members),
        hinweise=tuple(pending),
        maengel=tuple(damage),
    )
    archive.add(manifest.PDF_NAME, _seal(vertrag, listed))
    return archive.close()

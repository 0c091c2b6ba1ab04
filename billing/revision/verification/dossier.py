"""A Prüfakte, read as a stream.

Only the manifest is unpacked on the archive's word. Every other file is unpacked once a trusted seal
vouches for its size, so a real Prüfakte may be of any size and a zip bomb is never opened.
"""

import hashlib
import os
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import IO

from billing.rechnung.berechnung import statement
from billing.revision.verification import manifest
from billing.revision.verification.chain import check_chain
from billing.revision.verification.manifest import JOURNAL_NAME, PDF_NAME, Manifest, Member
from billing.revision.verification.pdf import check_pdf
from billing.revision.verification.report import Report
from foundation.errors import ReadError
from foundation.files import limits

MAX_FILES = 300_000
_DAMAGED = "Das ZIP-Archiv ist unvollständig oder beschädigt."


def check_dossier(file: IO[bytes], trusted: Sequence[bytes]) -> Report:
    checksum = _survey(file)
    try:
        archive = zipfile.ZipFile(file)
    except Exception as error:  # A damaged directory raises nearly any type in zipfile.
        raise ReadError.at("", _DAMAGED) from error
    with archive:
        report = _check_archive(archive, trusted)
    if not (report.problems or archive.comment == checksum or _ends_without_comment(file)):
        report.problems.append(
            "Das ZIP-Archiv wurde verändert: Die Prüfsumme in seinem Kommentar stimmt nicht."
        )
    return report


def _ends_without_comment(file: IO[bytes]) -> bool:
    """As an archive does that was packed again: its last 22 bytes are the end record."""
    file.seek(-22, os.SEEK_END)
    end = file.read()
    return end.startswith(b"PK\x05\x06") and end.endswith(b"\0\0")


def _survey(file: IO[bytes]) -> bytes:
    """The archive's own checksum. Entries are counted on the way, before zipfile would load them all."""
    left = file.seek(0, os.SEEK_END) - manifest.CHECKSUM_LENGTH
    file.seek(0)
    digest, entries = hashlib.sha256(), 0
    while left > 0 and (chunk := file.read(min(left, limits.MB))):
        digest.update(chunk)
        left -= len(chunk)
        entries += chunk.count(b"PK\x01\x02")
    if entries > MAX_FILES:
        raise limits.too_many("Einträge im ZIP-Archiv", MAX_FILES)
    return digest.hexdigest().encode()


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    if archive.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ReadError.at(name, "Die Datei ist mit einem unüblichen Verfahren gepackt.")
    try:
        with archive.open(name) as stream:
            while chunk := stream.read(limits.MB):
                yield chunk
    except Exception as error:  # As for the directory.
        raise ReadError.at(name, "Die Datei wurde verändert, ist beschädigt oder verschlüsselt.") from error


def _check_archive(archive: zipfile.ZipFile, trusted: Sequence[bytes]) -> Report:
    names = Counter(i.filename for i in archive.infolist() if i.file_size or not i.filename.endswith("/"))
    if PDF_NAME not in names:
        raise ReadError.at("", f"Das ZIP-Archiv ist keine vollständige Prüfakte: „{PDF_NAME}“ fehlt.")
    if archive.getinfo(PDF_NAME).file_size > limits.MAX_FILE_BYTES:
        raise limits.too_many("MB", limits.MAX_FILE_BYTES // limits.MB, PDF_NAME)
    sealed = check_pdf(b"".join(_chunks(archive, PDF_NAME)), trusted)
    report = Report(sealed.report.facts, problems=[f"{PDF_NAME}: {text}" for text in sealed.report.problems])
    if report.problems:
        report.notes.append("Ohne gültiges Siegel des Manifests werden die übrigen Dateien nicht geprüft.")
        return report
    if manifest.JSON_NAME not in sealed.attachments:
        raise ReadError.at(PDF_NAME, "Das PDF ist nicht das Manifest einer Prüfakte.")
    listed = manifest.decode(sealed.attachments[manifest.JSON_NAME])
    report.add("Prüfakte", f"{listed.behoerde}, Vertrag {listed.vertrag}")
    report.notes += listed.hinweise
    report.problems += [f"Schon beim Erstellen festgestellt: {text}" for text in listed.maengel]

    expected = {PDF_NAME, *(member.name for member in listed.dateien)}
    report.problems += [f"{name}: Die Datei ist mehrfach enthalten." for name, n in names.items() if n > 1]
    report.problems += [
        f"{name}: Die Datei steht nicht im Manifest." for name in names if name not in expected
    ]
    sound = [member for member in listed.dateien if _is_sound(archive, member, report)]
    report.add("Dateien mit richtiger Prüfsumme", len(sound))
    approved = _check_journal(archive, listed, sound, report)
    _check_sealed(archive, [member.name for member in sound if member.sealed], trusted, approved, report)
    return report


def _is_sound(archive: zipfile.ZipFile, member: Member, report: Report) -> bool:
    digest = hashlib.sha256()
    try:
        if archive.getinfo(member.name).file_size == member.size:
            for chunk in _chunks(archive, member.name):
                digest.update(chunk)
            if digest.hexdigest() == member.sha256:
                return True
        report.problems.append(f"{member.name}: Die Datei wurde verändert.")
    except KeyError:
        report.problems.append(f"{member.name}: Die Datei fehlt.")
    except ReadError as error:
        report.problems += error.messages
    return False


def _check_journal(
    archive: zipfile.ZipFile, listed: Manifest, sound: list[Member], report: Report
) -> set[str] | None:
    """Returns the checksums of the approved invoices, or None where the journal proves nothing."""
    if all(member.name != JOURNAL_NAME for member in sound):
        report.problems.append("Die Kette des Journals lässt sich nicht prüfen.")
        return None
    with archive.open(JOURNAL_NAME) as lines:
        chain = check_chain(lines, listed.journal)
    report.problems += chain.problems
    if chain.problems:
        return None
    report.add("Einträge des Journals, lückenlos verkettet", listed.journal.length)
    return chain.approved


def _check_sealed(
    archive: zipfile.ZipFile,
    names: list[str],
    trusted: Sequence[bytes],
    approved: set[str] | None,
    report: Report,
) -> None:
    valid = 0
    for name in names:
        checked = check_pdf(archive.read(name), trusted)
        problems, data = checked.report.problems, checked.attachments.get(statement.FILE_NAME)
        if data and approved is not None and statement.content_hash(data) not in approved:
            problems.append("Das Journal enthält keine Anordnung mit diesem Inhalt.")
        report.problems += [f"{name}: {text}" for text in problems]
        valid += not problems
        if checked.figures:
            report.add("Rechnung, nachgerechnet", checked.figures)
    report.add("Gültig gesiegelte PDF-Dateien", valid)

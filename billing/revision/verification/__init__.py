"""Checks a sealed PDF or a Prüfakte from the file alone."""

from collections.abc import Sequence
from typing import IO

from billing.revision.verification.dossier import check_dossier
from billing.revision.verification.pdf import check_pdf
from billing.revision.verification.report import Report
from foundation.errors import ReadError
from foundation.files import limits
from foundation.files.archive import is_zip

__all__ = ["Report", "check_file"]


def check_file(file: IO[bytes], trusted: Sequence[bytes]) -> Report:
    """Any file gives a report; its content decides what it is. `trusted` holds certificates as PEM or DER."""
    try:
        return _check(file, trusted)
    except ReadError as error:
        return Report(problems=error.messages)


def _check(file: IO[bytes], trusted: Sequence[bytes]) -> Report:
    start = file.read(1024)
    if not start:
        raise ReadError.at("", "Die Datei ist leer.")
    if is_zip(start):
        return check_dossier(file, trusted)
    if b"%PDF-" not in start:
        raise ReadError.at("", "Die Datei ist weder ein PDF noch eine Prüfakte (ZIP-Archiv).")
    rest = file.read(limits.MAX_UNPACKED_BYTES)
    if file.read(1):
        raise limits.too_many("MB", limits.MAX_UNPACKED_BYTES // limits.MB)
    return check_pdf(start + rest, trusted).report

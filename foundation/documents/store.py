"""The document store: files named by their SHA-256, written whole before any row points to them."""

import hashlib
import os
import re
import shutil
import tempfile
import unicodedata
from io import BytesIO
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db.models import QuerySet

from foundation.db.rows import about
from foundation.documents.models import Document
from foundation.errors import Refusal
from foundation.journal import services as journal

_SUFFIXES = {b"%PDF-": ".pdf", b"\x89PNG\r\n": ".png", b"\xff\xd8\xff": ".jpg"}


File = tuple[str, bytes]
"""An upload's name and content."""


def _suffix(data: bytes) -> str:
    return next((suffix for magic, suffix in _SUFFIXES.items() if data.startswith(magic)), ".bin")


def require_scan(data: bytes, field: str = "scan") -> None:
    if _suffix(data) == ".bin":
        raise Refusal("Der Scan muss eine PDF-, JPEG- oder PNG-Datei sein.", field=field)


def safe_name(name: str) -> str:
    """A file name that is harmless in a header, a zip and any file system."""
    printable = "".join(c for c in unicodedata.normalize("NFC", name) if c.isprintable())
    stem, dot, suffix = re.sub(r'[\\/:*?"<>|]', "_", printable).strip(" .").rpartition(".")
    return (f"{stem[:100]}.{suffix[:40]}" if dot else suffix[:100]) or "Datei"


def path(document: Document) -> Path:
    return Path(settings.DOCUMENTS_DIR) / document.sha256[:2] / f"{document.sha256}{document.suffix}"


def _rewound(content: IO[bytes]) -> IO[bytes]:
    content.seek(0)
    return content


def _write(target: Path, content: IO[bytes]) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    handle, temporary = tempfile.mkstemp(dir=target.parent, suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            shutil.copyfileobj(content, file)
            file.flush()
            os.fsync(file.fileno())
        Path(temporary).replace(target)
    finally:
        Path(temporary).unlink(missing_ok=True)


def sha256_of(content: Any) -> str:
    """Of an open file, which is never held in memory whole."""
    return hashlib.file_digest(content, "sha256").hexdigest()


def save(
    user: Any, subject: Any, name: str, data: bytes | IO[bytes], purpose: str, **flags: bool
) -> Document:
    """Store a file for `subject`, which has an `akte`, and close it. `flags` are `sealed` and `internal`."""
    content = BytesIO(data) if isinstance(data, bytes) else data
    document = Document(
        akte=subject.akte, purpose=purpose, name=safe_name(name), created_by=user, **about(subject), **flags
    )
    try:
        document.size = content.seek(0, os.SEEK_END)
        document.suffix = _suffix(_rewound(content).read(16))
        document.sha256 = sha256_of(_rewound(content))
        _write(path(document), _rewound(content))
    except OSError as error:
        raise Refusal(
            f"„{document.name}“ ließ sich nicht in die Dokumentenablage schreiben. Es wurde nichts gespeichert. "
            "Bitte versuchen Sie es später noch einmal oder verständigen Sie den Betrieb."
        ) from error
    finally:
        content.close()
    document.save()
    return document


def attach(user: Any, subject: Any, file: File, purpose: str, label: str = "Anlage") -> Document:
    """Store a person's file, and name it with its hash in the journal, where `verify` looks for it."""
    document = save(user, subject, *file, purpose)
    journal.record(user, subject, f"{subject}: {label} „{document.name}“ beigefügt.", sha256=document.sha256)
    return document


def checked_path(document: Document) -> Path:
    """Where the file lies, once it is checked against its hash."""
    place = f"Datei {document.pk} („{document.name}“)"
    try:
        with path(document).open("rb") as file:
            found = sha256_of(file)
    except OSError as error:
        raise Refusal(f"{place} fehlt in der Dokumentenablage.") from error
    if found != document.sha256:
        raise Refusal(f"{place} wurde in der Dokumentenablage verändert.")
    return path(document)


def read(document: Document) -> bytes:
    return checked_path(document).read_bytes()


def of(subject: Any, purpose: str | None = None) -> QuerySet[Document]:
    documents = Document.objects.filter(**about(subject))
    return documents.filter(purpose=purpose) if purpose else documents

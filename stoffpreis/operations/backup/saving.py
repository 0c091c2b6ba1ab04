"""Taking a backup while people work: one snapshot of the database, then the files that it names."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from foundation.documents import store
from foundation.documents.models import Document
from foundation.errors import Refusal
from foundation.files.limits import MB
from foundation.terminal import cause_of
from stoffpreis import __version__
from stoffpreis.operations.backup import archive, tables

# A restore must not bring back a session that was ended since.
_WITHOUT_ROWS = {"django_session"}


@contextmanager
def _snapshot() -> Iterator[None]:
    """A reading transaction that holds up no writer."""
    connection.ensure_connection()
    if connection.vendor == "sqlite":
        connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    try:
        with transaction.atomic():
            if connection.vendor == "postgresql":
                connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    finally:
        connection.close()


def _member(path: Path) -> str:
    return archive.FILES + path.relative_to(settings.DATA_DIR).as_posix()


def _add_documents(writer: archive.Writer, rows: list[tuple[str, str]]) -> list[str]:
    """Stored files never change, so they can be read after the snapshot. Returns those that are damaged."""
    damaged = []
    for sha256, suffix in rows:
        path = store.path(Document(sha256=sha256, suffix=suffix))
        try:
            file = path.open("rb")
        except OSError as error:
            damaged.append(f"{path}: {cause_of(error)}")
            continue
        with file:
            writer.add(_member(path), iter(partial(file.read, MB), b""))
        if writer.hashes[_member(path)] != sha256:
            damaged.append(f"{path}: Die Datei wurde verändert.")
    return damaged


def _add_keys(writer: archive.Writer) -> None:
    # The key comes before the archived certificates, which a renewal writes first.
    for folder, pattern in (
        (settings.DATA_DIR, "*.key"),
        (settings.SEAL_DIR, "*.pem"),
        (settings.SEAL_DIR, "*/*"),
    ):
        for path in sorted(folder.glob(pattern)):
            if path.is_file() and archive.belongs(_member(path)):
                writer.add(_member(path), [path.read_bytes()])


def _write(writer: archive.Writer) -> list[str]:
    described: dict[str, Any] = {}
    with _snapshot():
        migrations = tables.applied_migrations()
        models = tables.models_after(migrations)
        if Document._meta.db_table not in models:
            raise Refusal(f"In {settings.DATA_DIR} (STOFFPREIS_DATA) gibt es keine Installation zu sichern.")
        for table, model in sorted(models.items()):
            writer.add(archive.table_member(table), () if table in _WITHOUT_ROWS else tables.dump(model))
            described[table] = {"columns": tables.columns(model), "last_id": tables.last_id(model)}
        documents = list(Document.objects.order_by().values_list("sha256", "suffix").distinct())
    damaged = _add_documents(writer, documents)
    _add_keys(writer)
    writer.finish(
        version=__version__, created=timezone.now().isoformat(), migrations=migrations, tables=described
    )
    return damaged


def save(target: Path) -> list[str]:
    """Write the backup whole or not at all. A damaged document stops no backup; its fault is returned."""
    if target.exists() and (not target.is_file() or target.stat().st_size):
        raise Refusal("Diesen Namen gibt es schon. Eine Sicherung überschreibt nichts.")
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".stoffpreis-") as folder:
            draft = Path(folder) / "backup.part"
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                with ZipFile(file, "w") as zipped:
                    damaged = _write(archive.Writer(zipped))
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
    except OSError as error:
        source = str(error.filename or "")
        place = f"{source}: " if source and ".stoffpreis-" not in source else ""
        raise Refusal(f"{place}{cause_of(error)}") from error
    return damaged

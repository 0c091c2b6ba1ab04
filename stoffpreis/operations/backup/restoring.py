"""Putting a backup into an empty installation, on either database: all of it or nothing."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from foundation.db import guards
from foundation.errors import Refusal
from stoffpreis.operations.backup import archive, tables

# What `migrate` and a visit to the login page leave in an installation that nobody has used.
_DISPOSABLE = ("auth_permission", "django_content_type", "django_session", "axes_")
_ADVICE = "Eine Sicherung überschreibt nichts. Bitte einen neuen Datenordner und eine leere Datenbank nehmen."


def _refuse_used_database() -> None:
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            if not table.startswith((*_DISPOSABLE, "django_migrations")):
                cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
                if cursor.fetchone():
                    raise Refusal(f"Die Datenbank enthält schon Daten (Tabelle {table}). {_ADVICE}")


def _refuse_used_folder(files: list[str]) -> None:
    """The backup's own files may be there already: a restore that was killed leaves them."""
    found = {path for path in settings.DOCUMENTS_DIR.rglob("*") if path.is_file()}
    found |= set(settings.SEAL_DIR.glob("*/*.pem"))  # named by their fingerprints
    if connection.vendor != "sqlite":
        found |= set(settings.DATA_DIR.glob("*.sqlite3"))
    if found - {settings.DATA_DIR / name for name in files}:
        raise Refusal(f"Der Datenordner {settings.DATA_DIR} enthält schon Daten. {_ADVICE}")


def _migrate_to(migrations: list[tables.Migration]) -> None:
    if set(tables.applied_migrations()) - set(migrations):
        raise Refusal("Die Datenbank ist auf einem neueren Stand als die Sicherung. Bitte eine neue anlegen.")
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    wanted = [step for leaf in graph.leaf_nodes() for step in graph.forwards_plan(leaf) if step in migrations]
    plan = [
        (graph.nodes[key], False)
        for key in dict.fromkeys(wanted)
        if key not in executor.loader.applied_migrations
    ]
    executor.migrate(None, plan=plan)


@contextmanager
def _placing(place: str) -> Iterator[None]:
    try:
        yield
    except (DataError, IntegrityError, ValidationError, TypeError, ValueError, ArithmeticError) as error:
        raise Refusal(f"{place}: {' '.join(str(error).split())} Es wurde nichts eingespielt.") from error


def _load(zipped: ZipFile, described: dict[str, Any], models: dict[str, type[Model]]) -> None:
    guards.remove(connection)
    for table in models:
        if table.startswith(_DISPOSABLE):
            connection.cursor().execute(f"DELETE FROM {connection.ops.quote_name(table)}")
    for table, model in models.items():
        with _placing(f"Tabelle {table}"), zipped.open(archive.table_member(table)) as lines:
            tables.load(model, described[table]["columns"], lines)
            if last := described[table]["last_id"]:
                tables.continue_after(model, last)
    with _placing("Verweise zwischen den Tabellen"):
        connection.check_constraints()


def _unpack(zipped: ZipFile, files: list[str], staging: Path) -> None:
    for number, name in enumerate(files):
        staged = staging / f"{number}.new"
        staged.touch(mode=0o600)
        with zipped.open(archive.FILES + name) as source, staged.open("wb") as file:
            shutil.copyfileobj(source, file)
            file.flush()
            os.fsync(file.fileno())


def _move_in(files: list[str], staging: Path, undo: ExitStack) -> None:
    for number, name in enumerate(files):
        target = settings.DATA_DIR / name
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        if target.exists():
            undo.callback(shutil.move, shutil.move(target, staging / f"{number}.old"), target)
        undo.callback(target.unlink, missing_ok=True)
        shutil.move(staging / f"{number}.new", target)


def restore(source: Path) -> None:
    with archive.checked(source) as (zipped, manifest):
        migrations = [(app, name) for app, name in manifest["migrations"]]
        models = tables.models_after(migrations)
        if not models or set(models) != set(manifest["tables"]):
            raise Refusal("Die Tabellen der Sicherung passen nicht zu dieser Version.")
        files = [
            name.removeprefix(archive.FILES) for name in manifest["sha256"] if name.startswith(archive.FILES)
        ]
        _refuse_used_database()
        _refuse_used_folder(files)
        _migrate_to(migrations)
        with (
            tempfile.TemporaryDirectory(dir=settings.DATA_DIR, prefix="restore-") as staging,
            ExitStack() as undo,
        ):
            _unpack(zipped, files, Path(staging))
            with transaction.atomic():
                _refuse_used_database()
                _load(zipped, manifest["tables"], models)
                _move_in(files, Path(staging), undo)
            undo.pop_all()
    # Installs the triggers, and brings an older backup up to this version.
    call_command("migrate", verbosity=0, interactive=False)

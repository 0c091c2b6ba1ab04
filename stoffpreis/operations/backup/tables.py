"""Rows to JSON and back, for any model and on either database. Every value stays exact."""

import json
from base64 import b64encode
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import AutoField, Model
from django.utils.duration import duration_iso_string

from foundation.errors import Refusal
from foundation.months import Month

Migration = tuple[str, str]
_BATCH = 2000


def applied_migrations() -> list[Migration]:
    return sorted(MigrationLoader(connection).applied_migrations)


def models_after(migrations: list[Migration]) -> dict[str, type[Model]]:
    """The models by table, as those migrations left them: a newer version still reads an older state."""
    loader = MigrationLoader(None)
    if unknown := [key for key in migrations if key not in loader.disk_migrations]:
        raise Refusal(f"Die Daten stammen aus einer neueren Version (Migration {'.'.join(unknown[0])}).")
    state = loader.project_state([key for key in migrations if key in loader.graph.nodes])
    models = state.apps.get_models(include_auto_created=True)
    return {model._meta.db_table: model for model in models if model._meta.managed and not model._meta.proxy}


def _fields(model: type[Model]) -> list[Any]:
    """Those of the model's own table: a parent model's rows come with the parent."""
    return [field for field in model._meta.local_concrete_fields if not field.generated]


def columns(model: type[Model]) -> list[str]:
    return [field.column for field in _fields(model)]


def _plain(value: object) -> str:
    match value:
        case Month():
            return value.iso
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case bytes() | memoryview():
            return b64encode(value).decode()
        case Decimal() | UUID():
            return str(value)
    raise TypeError(f"{type(value).__name__} has no form in a backup")


def dump(model: type[Model]) -> Iterator[bytes]:
    rows = model._base_manager.order_by(model._meta.pk.attname)
    for row in rows.values_list(*(field.attname for field in _fields(model))).iterator(_BATCH):
        yield json.dumps(row, default=_plain, separators=(",", ":")).encode() + b"\n"


def _for_database(field: Any, value: Any, database: Any) -> Any:
    if value is None and field.null:
        return None
    if value is None:  # JSON's own null
        return field.get_db_prep_value(None, database)
    return field.get_db_prep_save(field.to_python(value), database)


def load(model: type[Model], names: list[str], lines: Iterable[bytes]) -> None:
    """Plain INSERTs, since `save` would touch dates and parent rows."""
    if sorted(names) != sorted(columns(model)):
        raise ValueError("Die Spalten passen nicht zu dieser Version.")
    by_column = {field.column: field for field in _fields(model)}
    fields, quote = [by_column[name] for name in names], connection.ops.quote_name
    statement = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, names))}) "
        f"VALUES ({', '.join(['%s'] * len(names))})"
    )
    with connection.cursor() as cursor:
        rows = (
            [
                _for_database(field, value, cursor.db)
                for field, value in zip(fields, json.loads(line), strict=True)
            ]
            for line in lines
        )
        while batch := list(islice(rows, _BATCH)):
            cursor.executemany(statement, batch)


def last_id(model: type[Model]) -> int | None:
    """The highest id ever given out. The journal may still name a deleted draft, so none is given twice."""
    if not isinstance(model._meta.pk, AutoField):
        return None
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            sequence = [connection.ops.quote_name(table), model._meta.pk.column]
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", sequence)
        return cursor.fetchone()[0]


def continue_after(model: type[Model], last: int) -> None:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last])
        else:
            arguments = [connection.ops.quote_name(table), model._meta.pk.column, last]
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", arguments)

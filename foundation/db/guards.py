"""Triggers that freeze rows, on SQLite and PostgreSQL alike.

A model lists the classes below as its `guards`. `migrate` installs them from the current columns,
so a new column is covered and a table that SQLite rebuilds loses nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.utils import truncate_name
from django.db.models import Model, UniqueConstraint

PREFIX = "guard_"
_LONGEST_NAME = 63  # PostgreSQL cuts longer ones
MESSAGE = "Festgeschriebene Daten lassen sich weder ändern noch löschen."


@dataclass(frozen=True)
class AppendOnly:
    """Rows are added and then never changed or deleted."""

    mutable = ()

    def holds(self, model: type[Model], row: str) -> str:
        return "1 = 1"


@dataclass(frozen=True)
class Frozen:
    """A row in one of these states cannot be deleted, and only its `mutable` fields can change."""

    states: tuple[str, ...]
    mutable: tuple[str, ...] = ()

    def holds(self, model: type[Model], row: str) -> str:
        return f"{row}.status IN ({_literals(self.states)})"


@dataclass(frozen=True)
class FrozenWith:
    """While the parent behind that foreign key is in one of these states, no line is added, changed or deleted."""

    parent: str
    states: tuple[str, ...]
    mutable: tuple[str, ...] = ()

    def holds(self, model: type[Model], row: str) -> str:
        key: Any = model._meta.get_field(self.parent)
        owner = key.related_model._meta.get_field("status").model._meta
        return (
            f'EXISTS (SELECT 1 FROM "{owner.db_table}" parent WHERE parent."{owner.pk.column}" = '
            f'{row}."{key.column}" AND parent.status IN ({_literals(self.states)}))'
        )


@dataclass(frozen=True)
class FrozenOnceUsed:
    """Once a row of that reverse relation points to it, these fields stay as they are."""

    relation: str
    fields: tuple[str, ...]

    def holds(self, model: type[Model], row: str) -> str:
        key: Any = model._meta.get_field(self.relation)
        table = key.related_model._meta.db_table
        return f'EXISTS (SELECT 1 FROM "{table}" used WHERE used."{key.field.column}" = {row}.id)'


Guard = AppendOnly | Frozen | FrozenWith | FrozenOnceUsed


def _freezes(guard: Guard, field: str) -> bool:
    return field in guard.fields if isinstance(guard, FrozenOnceUsed) else field not in guard.mutable


def _literals(states: tuple[str, ...]) -> str:
    return ", ".join(f"'{state}'" for state in states)


def _unique_keys(model: type[Model]) -> Iterator[list[str]]:
    columns: dict[str, Any] = {field.name: field for field in model._meta.local_concrete_fields}
    yield from ([field.column] for field in columns.values() if field.unique)
    for constraint in model._meta.constraints:
        if isinstance(constraint, UniqueConstraint) and constraint.fields and not constraint.condition:
            yield [columns[name].column for name in constraint.fields]


def _conditions(model: type[Model], guard: Guard, vendor: str) -> dict[str, list[str]]:
    """For each kind of statement, the conditions under which it is refused."""
    meta = model._meta
    fields = [field for field in meta.local_concrete_fields if _freezes(guard, field.name)]
    differs = "IS NOT" if vendor == "sqlite" else "IS DISTINCT FROM"
    changed = " OR ".join(f'OLD."{field.column}" {differs} NEW."{field.column}"' for field in fields)
    old, new = guard.holds(model, "OLD"), guard.holds(model, "NEW")
    refused = {"INSERT": [], "UPDATE": [f"{old} AND ({changed})"], "DELETE": [old]}
    if isinstance(guard, FrozenWith):
        refused["INSERT"].append(new)
        refused["UPDATE"].append(f"{new} AND ({changed})")
    if vendor == "sqlite":
        # OR REPLACE deletes the row that is in the way without firing its delete trigger.
        for key in _unique_keys(model):
            same = " AND ".join(f'other."{column}" = NEW."{column}"' for column in key)
            clash = f'SELECT 1 FROM "{meta.db_table}" other WHERE {same} AND {guard.holds(model, "other")}'
            refused["INSERT"].append(f"EXISTS ({clash})")
            refused["UPDATE"].append(f"EXISTS ({clash} AND other.rowid <> OLD.rowid)")
    return refused


def _triggers(model: type[Model], vendor: str) -> Iterator[tuple[str, list[str]]]:
    """Each trigger's name with the statements that create it."""
    table = model._meta.db_table
    guards: list[Guard] = vars(model)["guards"]
    conditions = [_conditions(model, guard, vendor) for guard in guards]
    events = {event: [c for each in conditions for c in each[event]] for event in conditions[0]}
    if vendor == "postgresql":
        events["TRUNCATE"] = [f'EXISTS (SELECT 1 FROM "{table}")']
    for event, refused in events.items():
        if not refused:
            continue
        name = truncate_name(f"{PREFIX}{table}_{event.lower()}", _LONGEST_NAME)
        when = " OR ".join(f"({c})" for c in refused)
        head = f'CREATE TRIGGER "{name}" BEFORE {event} ON "{table}"'
        if vendor == "sqlite":
            yield name, [f"{head} WHEN {when} BEGIN SELECT RAISE(ABORT, '{MESSAGE}'); END"]
            continue
        function = (
            f'CREATE FUNCTION "{name}"() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN IF {when} THEN '
            f"RAISE EXCEPTION '{MESSAGE}' USING ERRCODE = 'integrity_constraint_violation'; END IF; "
            f"RETURN {'OLD' if event == 'DELETE' else 'NEW'}; END $$"
        )
        each = "STATEMENT" if event == "TRUNCATE" else "ROW"
        yield name, [function, f'{head} FOR EACH {each} EXECUTE FUNCTION "{name}"()']


def _expected(connection: BaseDatabaseWrapper) -> dict[str, list[str]]:
    tables = set(connection.introspection.table_names())
    guarded = [m for m in apps.get_models() if "guards" in vars(m) and m._meta.db_table in tables]
    return {name: sql for model in guarded for name, sql in _triggers(model, connection.vendor)}


def _installed(connection: BaseDatabaseWrapper) -> list[str]:
    query = {
        "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
        "postgresql": "SELECT tgname FROM pg_trigger WHERE tgenabled <> 'D' AND pg_table_is_visible(tgrelid)",
    }[connection.vendor]
    with connection.cursor() as cursor:
        cursor.execute(query)
        return [name for (name,) in cursor.fetchall() if name.startswith(PREFIX)]


def missing(connection: BaseDatabaseWrapper) -> list[str]:
    """The triggers that should exist and do not."""
    return sorted(set(_expected(connection)) - set(_installed(connection)))


def remove(connection: BaseDatabaseWrapper) -> None:
    """Only for migrating and restoring."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            for name in _installed(connection):
                cursor.execute(f'DROP TRIGGER "{name}"')
            return
        cursor.execute(
            "SELECT proname FROM pg_proc WHERE pg_function_is_visible(oid) AND proname ^@ %s", [PREFIX]
        )
        for (name,) in cursor.fetchall():
            cursor.execute(f'DROP FUNCTION "{name}" CASCADE')


def install(connection: BaseDatabaseWrapper) -> None:
    with transaction.atomic(using=connection.alias), connection.cursor() as cursor:
        remove(connection)
        for statements in _expected(connection).values():
            for statement in statements:
                cursor.execute(statement)

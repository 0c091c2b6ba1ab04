"""Small helpers that all models share."""

import hashlib
import json
from collections.abc import Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connections, models

from foundation.errors import Refusal
from foundation.months import Month

M = TypeVar("M", bound=models.Model)


class About(models.Model):
    """A row that belongs to one object of any model: its subject."""

    subject_type = models.CharField(max_length=60)
    subject_id = models.BigIntegerField()

    class Meta:
        abstract = True

    def subject_for(self, user: Any) -> Any:
        """The subject, or None where that user may not see it."""
        manager: Any = apps.get_model(self.subject_type)._default_manager
        return manager.visible_to(user).filter(pk=self.subject_id).first()

    @property
    def subject(self) -> Any:
        return apps.get_model(self.subject_type)._default_manager.get(pk=self.subject_id)


def about(subject: models.Model) -> dict[str, Any]:
    """The fields of an `About` row for that subject. A child model counts as its concrete parent."""
    root = [type(subject), *subject._meta.get_parent_list()][-1]
    return {"subject_type": root._meta.label_lower, "subject_id": subject.pk}


def one_of(field: str, values: Any, name: str) -> models.CheckConstraint:
    return models.CheckConstraint(condition=models.Q(**{f"{field}__in": list(values)}), name=name)


def fresh(row: M) -> M:
    """The row as it is now. Read it after taking the lock."""
    return type(row)._default_manager.get(pk=row.pk)


def insert(rows: Sequence[models.Model]) -> None:
    """`bulk_create` for tens of thousands of rows of one model, in a part of the time. They get no primary key."""
    if not rows:
        return
    meta, database = rows[0]._meta, connections[DEFAULT_DB_ALIAS]
    fields = [field for field in meta.concrete_fields if not field.primary_key]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = [[f.get_db_prep_save(f.pre_save(row, True), database) for row in rows] for f in fields]
    with database.cursor() as cursor:
        statement = f'INSERT INTO "{meta.db_table}" ({columns}) VALUES ({", ".join(["%s"] * len(fields))})'
        cursor.executemany(statement, list(zip(*values, strict=True)))


def next_number(rows: Any, field: str = "nummer") -> int:
    """One more than the highest number among these rows. Call it after taking the lock."""
    return (rows.aggregate(last=models.Max(field))["last"] or 0) + 1


def next_version(row: Any, seen: int | None) -> None:
    """Count an edit of a row with a `version` field, unless somebody else saved since it was opened."""
    if seen is not None and row.version != seen:
        raise Refusal(
            "Jemand anderes hat inzwischen gespeichert. Ihre Eingaben stehen noch hier, sind aber nicht "
            "gespeichert. Bitte öffnen Sie den aktuellen Stand in einem neuen Fenster und übertragen Sie sie."
        )
    row.version += 1


def _plain(value: Any) -> str:
    match value:
        case Decimal():
            return f"{value.normalize():f}" if value else "0"
        case Month():
            return value.iso
        case datetime():
            return value.astimezone(UTC).isoformat(timespec="microseconds")
        case date():
            return value.isoformat()
    return str(value)


def canonical(data: Any) -> str:
    """JSON that is the same for the same content, whichever database it came from."""
    return json.dumps(data, default=_plain, ensure_ascii=False, sort_keys=True, separators=(",", ":"))


def digest(data: Any) -> str:
    return hashlib.sha256(canonical(data).encode()).hexdigest()

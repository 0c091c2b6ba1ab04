"""Setting fields so that the journal can say what they were before."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from foundation import german
from foundation.errors import Refusal
from foundation.journal import services as journal

Changes = dict[str, tuple[Any, Any]]
_LONGEST = 80


def apply(row: models.Model, fields: Mapping[str, Any], allowed: Collection[str] = ()) -> Changes:
    """Set the fields without saving, and give the old and the new value of those that differ."""
    if unknown := set(fields) - set(allowed or (field.name for field in row._meta.fields)):
        raise TypeError(f"not editable: {sorted(unknown)}")
    old = {name: getattr(row, name, None) for name in fields}  # a new row lacks its foreign keys
    changes = {name: (old[name], new) for name, new in fields.items() if old[name] != new}
    for name, (_, new) in changes.items():
        setattr(row, name, new)
    return changes


def label(row: models.Model, name: str) -> str:
    field: Any = row._meta.get_field(name)
    return str(field.verbose_name)


def validate(row: models.Model, names: Collection[str]) -> None:
    """The model's own limits, for callers that come without a form."""
    for name in names:
        if isinstance(value := getattr(row, name, None), str) and "\0" in value:
            raise Refusal(f"{label(row, name)}: Der Text enthält ein Nullzeichen.", field=name)
    try:
        row.clean_fields(exclude={field.name for field in row._meta.fields} - set(names))
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        raise Refusal(f"{label(row, name)}: {messages[0]}", field=name) from None


def _shown(row: models.Model, name: str, value: Any) -> str:
    match value:
        case None | "" | []:
            return "leer"
        case bool():
            return "ja" if value else "nein"
        case Decimal():
            return german.number(value)
        case date():
            return german.day(value)
        case list():
            value = ", ".join(map(str, value))
    field: Any = row._meta.get_field(name)
    text = str(dict(field.flatchoices).get(value, value))
    return f"„{text[:_LONGEST]}{'…' if len(text) > _LONGEST else ''}“"


def described(row: models.Model, changes: Changes) -> str:
    """`Faktor von 1 auf 2; …`"""
    return "; ".join(
        f"{label(row, name)} von {_shown(row, name, old)} auf {_shown(row, name, new)}"
        for name, (old, new) in changes.items()
    )


def record(user: Any, row: models.Model, subject: str, changes: Changes, reason: str = "") -> None:
    """Journal each field's old and new value. `subject` is how the sentence names the row."""
    journal.record(
        user,
        row,
        with_reason(f"{subject} geändert: {described(row, changes)}.", reason),
        alt={name: old for name, (old, _) in changes.items()},
        neu={name: new for name, (_, new) in changes.items()},
    )


def with_reason(sentence: str, reason: str) -> str:
    return f"{sentence} Grund: {reason.strip()}" if reason.strip() else sentence

from typing import Any

from django.db import models

from contracts.vergabe.models import Vergabe
from foundation.accounts.access import begin
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.journal import changes


def begin_change(user: User, vergabe: Vergabe) -> Vergabe:
    vergabe = begin(user, vergabe, Role.VERWALTUNG)
    if not vergabe.is_open:
        raise Refusal("Der Zuschlag ist erteilt. Die Vergabe lässt sich nicht mehr ändern.")
    return vergabe


def assign(row: models.Model, values: dict[str, Any]) -> None:
    """Set these fields and hold them to the model's own limits."""
    changes.apply(row, values)
    changes.validate(row, values)

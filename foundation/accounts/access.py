"""The first two steps of every use case: authorise and lock."""

from collections.abc import Iterable
from typing import Any, TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.db import models
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404

from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import fresh
from foundation.journal import services as journal

M = TypeVar("M", bound=models.Model)


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def denied(roles: Iterable[Role]) -> PermissionDenied:
    return PermissionDenied(f"Dafür brauchen Sie die Rolle {' oder '.join(role.label for role in roles)}.")


def holds(user: User, scope: Any, *roles: Role) -> bool:
    return not scope.roles_of(user).isdisjoint(roles)


def require(user: User, scope: Any, *roles: Role) -> Role:
    """The first of these roles that the user holds in `scope`, which is anything with `roles_of`."""
    held = scope.roles_of(user) if user.is_active else frozenset()
    for role in roles:
        if role in held:
            return role
    raise denied(roles)


def require_operator(user: User) -> None:
    if not user.runs_installation:
        raise PermissionDenied("Das darf nur die Verwaltung der Behörde, die diese Installation betreibt.")


def begin(user: User, row: M, *roles: Role) -> M:
    """Lock the row's Akte, authorise, and return the row as it is now. Call it inside a transaction."""
    journal.lock(cast(Any, row).akte)
    current = fresh(row)
    require(User.objects.get(pk=user.pk), current, *roles)
    return current


def find(request: HttpRequest, model: type[M], pk: int, *roles: Role) -> M:
    """For views: 404 for what the user may not see, 403 where none of the given roles is held."""
    user = user_of(request)
    # Django checks the range only where the key is a plain integer, and a child model's is a foreign key.
    if pk > models.BigIntegerField.MAX_BIGINT:
        raise Http404
    row: M = get_object_or_404(cast(Any, model._default_manager).visible_to(user), pk=pk)
    if roles:
        require(user, row, *roles)
    return row

from typing import Any

from django.http import Http404, HttpRequest
from django.urls import reverse

from contracts.vertrag.models import Vertrag, VertragQuerySet
from foundation.accounts.access import find, require, user_of
from foundation.accounts.roles import Role


def akte_of(request: HttpRequest, vertrag_id: int, *roles: Role) -> Vertrag:
    """For a contractor these pages do not exist."""
    if user_of(request).is_contractor:
        raise Http404
    return find(request, Vertrag, vertrag_id, *roles)


def in_akte(vertrag: Vertrag) -> dict[str, Any]:
    return {"vertrag": vertrag, "section": reverse("revision:akte", args=[vertrag.pk])}


def audited(request: HttpRequest) -> VertragQuerySet:
    """All contracts of the authority, for those who may search them."""
    user = user_of(request)
    require(user, user.behoerde, Role.REVISION, Role.VERWALTUNG)
    return Vertrag.objects.visible_to(user)

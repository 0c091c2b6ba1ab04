from typing import Any

from django import template

from foundation.accounts.models import User

register = template.Library()


@register.simple_tag
def roles_in(scope: Any, user: User) -> frozenset[str]:
    """`{% roles_in vertrag user as roles %}{% if "verwaltung" in roles %}`"""
    return frozenset(role.value for role in scope.roles_of(user))

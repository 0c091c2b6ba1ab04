from typing import Any

from django import template

from foundation.accounts.roles import Role
from stoffpreis import demo

register = template.Library()


@register.inclusion_tag("_demo_logins.html")
def demo_logins() -> dict[str, Any]:
    accounts = [(role.label, demo.address(role)) for role in Role] if demo.is_demo() else []
    return {"accounts": accounts, "password": demo.PASSWORD}

"""The demo installation. It is built through the same services as the screens, and its people are roles."""

from foundation.accounts.models import User
from foundation.accounts.roles import Role

DOMAIN = "demo.example"
PASSWORD = "stoffpreis-ausprobieren"


def address(role: Role) -> str:
    return f"{role.value}@{DOMAIN}"


def is_demo() -> bool:
    return User.objects.filter(email=address(Role.VERWALTUNG)).exists()


def logins() -> str:
    """The demo's accounts, as `serve` prints them. Empty unless this is a demo."""
    if not is_demo():
        return ""
    lines = [f"  {role.label:<18}{address(role)}" for role in Role]
    return "\n".join([f"Demo-Konten, alle mit dem Passwort {PASSWORD}", *lines])

from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from foundation.accounts import links
from foundation.accounts.management.base import InstallationCommand
from foundation.accounts.models import User
from foundation.accounts.services import passwords, second_factor
from foundation.errors import Refusal


class Command(InstallationCommand):
    help = "Gibt den Link aus, der eine Behörde mit ihrem ersten Konto einrichtet, oder einen Passwort-Link."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--user", metavar="EMAIL", help="gibt den Passwort-Link dieses Kontos aus")
        parser.add_argument(
            "--reset-second-factor", action="store_true", help="entfernt auch dessen Authenticator-App"
        )

    def handle(self, *, user: str | None, reset_second_factor: bool, **options: Any) -> str:
        if user is None:
            if reset_second_factor:
                raise Refusal("--reset-second-factor braucht --user mit der E-Mail-Adresse des Kontos.")
            return settings.BASE_URL + links.for_authority()
        person = User.objects.filter(email=user.strip().lower(), is_active=True).first()
        if person is None:
            raise Refusal(f"Es gibt kein aktives Konto mit der Adresse {user}.")
        if reset_second_factor:
            second_factor.remove(None, person)
        return settings.BASE_URL + passwords.operator_link(person)

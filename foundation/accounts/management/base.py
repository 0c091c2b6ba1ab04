from typing import Any

from django.core.management.base import BaseCommand
from django.db import connection

from foundation.accounts.models import User
from foundation.errors import Refusal


class InstallationCommand(BaseCommand):
    """Refuses a data folder without a database, which is mostly a mistyped STOFFPREIS_DATA."""

    def execute(self, *args: Any, **options: Any) -> str | None:
        if User._meta.db_table not in connection.introspection.table_names():
            raise Refusal(
                "Die Datenbank ist leer. Bitte STOFFPREIS_DATA prüfen oder zuerst „stoffpreis serve“ starten."
            )
        return super().execute(*args, **options)

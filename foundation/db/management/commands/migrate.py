from typing import Any

from django.core.management.commands import migrate
from django.db import connections

from foundation.db import guards
from foundation.db.schema import needs_migrating
from foundation.errors import Refusal


class Command(migrate.Command):
    """Django's `migrate`, with the freezing triggers lifted while tables change."""

    def handle(self, *args: Any, **options: Any) -> None:
        if options["plan"] or options["check_unapplied"]:
            super().handle(*args, **options)
            return
        connection = connections[options["database"]]
        if options["app_label"] or options["fake"]:
            # Going back drops tables, which no trigger stops; going part of the way leaves columns unguarded.
            raise Refusal("„migrate“ bringt nur die ganze Datenbank auf den neuesten Stand.")
        if needs_migrating(connection):
            guards.remove(connection)
        super().handle(*args, **options)
        guards.install(connection)

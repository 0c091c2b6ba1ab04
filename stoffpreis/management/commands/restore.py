from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from foundation.terminal import naming
from stoffpreis.operations.backup.restoring import restore


class Command(BaseCommand):
    help = "Spielt eine Sicherung in eine leere Installation ein. Webserver und Worker dürfen nicht laufen."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="DATEI")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with naming(file):
            restore(file)
        self.stdout.write("Die Sicherung ist eingespielt. „stoffpreis verify“ prüft Journal und Dokumente.")

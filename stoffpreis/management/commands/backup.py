from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from foundation.errors import Refusal
from foundation.terminal import naming
from stoffpreis.operations.backup.saving import save


class Command(BaseCommand):
    help = "Sichert Datenbank, Dokumente und Schlüssel in eine ZIP-Datei, auch im laufenden Betrieb."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="DATEI")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with naming(file):
            damaged = save(file)
        if damaged:
            warning = f"{file}: Die Sicherung ist geschrieben, aber die Dokumentenablage ist beschädigt."
            raise Refusal("\n".join([warning, *damaged]))
        self.stdout.write(f"Gesichert in {file}. Die Datei enthält alle Schlüssel: bitte sicher verwahren.")

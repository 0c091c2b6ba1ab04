from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand
from django.db import transaction

from foundation.accounts.models import Behoerde
from foundation.documents import mail, queue
from foundation.documents.models import Job
from foundation.errors import Refusal
from stoffpreis import demo
from stoffpreis.demo import bridge, dredging, tender, wall
from stoffpreis.demo.office import Office
from stoffpreis.settings.environment import DATA_DIR


class Command(BaseCommand):
    help = "Füllt eine leere Installation mit Beispieldaten, bis hin zu den gesiegelten PDFs."

    def handle(self, *args: Any, **options: Any) -> None:
        call_command("migrate", verbosity=0)
        if not demo.is_demo():
            self._build()
        if Job.objects.filter(status=Job.Status.QUEUED).exists():
            self.stdout.write("Die PDFs der Demo werden erstellt und gesiegelt …")
            queue.run_pending()
        if failed := Job.objects.filter(status=Job.Status.FAILED).exclude(kind=mail.KIND).first():
            raise Refusal(f"„{failed.title}“ ist fehlgeschlagen: {failed.error}")
        self.stdout.write(f"Die Demo liegt in {DATA_DIR}.")

    @transaction.atomic
    def _build(self) -> None:
        if Behoerde.objects.exists():
            raise Refusal(f"{DATA_DIR}: Diese Installation enthält schon Daten. Die Demo braucht eine leere.")
        self.stdout.write("Die Demo wird angelegt …")
        office = Office()
        for part in (bridge, dredging, wall, tender):
            part.build(office)
        # Nobody reads the demo's addresses.
        Job.objects.filter(kind=mail.KIND).delete()

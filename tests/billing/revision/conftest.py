from dataclasses import dataclass

import pytest
from django.conf import settings
from django.db import transaction

from billing.gleitung.services.meldung import PDF_JOB
from foundation.documents import queue, store
from foundation.documents.models import Job
from foundation.documents.pdf.seal import current_certificate
from tests import invoices
from tests.billing.revision.files import build_pruefakte
from tests.world import World


@dataclass(frozen=True)
class Sealed:
    statement: bytes
    record: bytes
    meldung: bytes
    pruefakte: bytes
    certificate: bytes


def _printed(kind):
    job = Job.objects.filter(kind=kind).first()
    queue.run(job.pk)
    job.refresh_from_db()
    return store.read(job.document)


@pytest.fixture(scope="session")
def sealed(django_db_setup, django_db_blocker):
    """The Betonstahl bridge's files. Of its records only the first is printed; the database keeps nothing."""
    with django_db_blocker.unblock(), transaction.atomic():
        world = World()
        invoices.build_bridge(world)
        invoices.pay(world, invoices.settle(world, "schluss"))
        pdfs = [_printed(kind) for kind in ("rechnung.pdf", "nachweis.pdf", PDF_JOB)]
        made = Sealed(*pdfs, build_pruefakte(world), current_certificate(settings.SEAL_DIR).pem)
        transaction.set_rollback(True)
    return made

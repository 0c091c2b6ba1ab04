from django.utils import timezone

from billing.revision.files import PRUEFAKTE
from billing.revision.services import PRUEFAKTE_JOB
from foundation.documents import queue
from foundation.documents.models import Job


@queue.handler(PRUEFAKTE_JOB)
def build_pruefakte(job: Job, progress: queue.Progress) -> queue.Output:
    # The seal's libraries load slowly, and only the worker needs them.
    from billing.revision.pruefakte.build import build

    vertrag = job.subject
    name = f"{vertrag.nummer} Prüfakte {timezone.localtime():%Y-%m-%d %H%M}.zip"
    return queue.Output(name, build(vertrag, progress), PRUEFAKTE, sealed=False)

from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from billing.preise import fetching
from billing.preise.models import Reihe
from foundation.accounts.models import Behoerde
from foundation.documents import queue
from foundation.documents.models import Job
from foundation.journal import services as journal

KIND = "preise.fetch"


def _fetched(behoerde: Behoerde) -> list[Reihe]:
    return [reihe for reihe in behoerde.reihen.all() if fetching.service_of(reihe)]


@queue.periodic
def schedule_fetch() -> None:
    """One job for each authority, at most once in 24 hours."""
    if not settings.PRICE_FETCH:
        return
    since = timezone.now() - timedelta(days=1)
    for behoerde in filter(_fetched, Behoerde.objects.all()):
        with transaction.atomic():
            journal.lock(behoerde.akte)
            if not queue.of(behoerde).filter(kind=KIND, created_at__gt=since).exists():
                queue.enqueue(None, behoerde, KIND, "Abruf der Preisreihen", internal=True)


@queue.handler(KIND)
def fetch_all(job: Job, progress: queue.Progress) -> None:
    """One series after the other, as GENESIS demands."""
    reihen = _fetched(job.subject)
    for done, reihe in enumerate(reihen, 1):
        fetching.fetch(reihe)
        progress(100 * done // len(reihen))

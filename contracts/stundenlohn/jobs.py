import logging

from django.db.models import Q

from contracts.stundenlohn import clock
from contracts.stundenlohn.models import REOPENED_PAPER, Stundenlohnzettel
from foundation.documents import queue

logger = logging.getLogger(__name__)


@queue.periodic
def watch_deadlines() -> None:
    """One sheet that fails does not hold up the others."""
    with_staff = Q(status=Stundenlohnzettel.Status.WARTET_AG) | REOPENED_PAPER
    for zettel in Stundenlohnzettel.objects.filter(with_staff).order_by("pk"):
        try:
            clock.tick(zettel)
        except Exception:
            logger.exception("The deadline of record %s was not processed", zettel.pk)

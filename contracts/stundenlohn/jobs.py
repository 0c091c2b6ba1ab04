import logging

from contracts.stundenlohn import clock
from contracts.stundenlohn.models import Stundenlohnzettel
from foundation.documents import queue

logger = logging.getLogger(__name__)


@queue.periodic
def watch_deadlines() -> None:
    """One sheet that fails does not hold up the others."""
    for zettel in Stundenlohnzettel.objects.filter(status=Stundenlohnzettel.Status.WARTET_AG).order_by("pk"):
        try:
            clock.tick(zettel)
        except Exception:
            logger.exception("The deadline of record %s was not processed", zettel.pk)

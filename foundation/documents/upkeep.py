"""What the worker's clock does: it finds jobs that got stuck, and runs the periodic functions."""

import fcntl
import logging
from datetime import datetime, timedelta
from pathlib import Path

from celery import shared_task
from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from foundation.documents import mail, queue
from foundation.documents.models import Job

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
MAIL_PAUSES = tuple(timedelta(minutes=minutes) for minutes in (1, 5, 15, 60, 240, 720, 1440))
PULSES_UNTIL_LOST, PULSES_UNTIL_DEAD = 2, 12
GAVE_UP = (
    f"Die Verarbeitung wurde {MAX_ATTEMPTS}-mal unterbrochen, etwa durch einen Neustart oder zu wenig "
    "Arbeitsspeicher. Bitte verständigen Sie den Betrieb."
)


def _ago(pulses: int) -> datetime:
    return timezone.now() - timedelta(seconds=pulses * settings.JOB_PULSE_SECONDS)


def _run_file(name: str) -> Path:
    settings.RUN_DIR.mkdir(parents=True, exist_ok=True)
    return settings.RUN_DIR / name


def _send_again(jobs: QuerySet[Job]) -> None:
    for pk in list(jobs.values_list("pk", flat=True)[:500]):
        if jobs.filter(pk=pk).update(status=Job.Status.QUEUED, progress=0, touched_at=timezone.now()):
            logger.info("Job %s is sent again", pk, extra={"job": pk})
            queue.announce(pk)


@shared_task(name="stoffpreis.sweep")
def sweep() -> None:
    _run_file("swept").touch()
    _send_again(Job.objects.filter(status=Job.Status.QUEUED, touched_at__lt=_ago(PULSES_UNTIL_LOST)))

    orphans = Job.objects.filter(status=Job.Status.RUNNING, touched_at__lt=_ago(PULSES_UNTIL_DEAD))
    _send_again(orphans.filter(attempts__lt=MAX_ATTEMPTS))
    if (hopeless := orphans.filter(attempts__gte=MAX_ATTEMPTS)).exists():
        logger.error("Gave up %s interrupted jobs", hopeless.update(status=Job.Status.FAILED, error=GAVE_UP))

    unsent = Job.objects.filter(status=Job.Status.FAILED, kind=mail.KIND)
    for attempts, pause in enumerate(MAIL_PAUSES, start=1):
        _send_again(unsent.filter(attempts=attempts, touched_at__lt=timezone.now() - pause))
    for job in unsent.filter(attempts__gt=len(MAIL_PAUSES)).exclude(params__body=""):
        logger.error("Gave up mail %s", job.pk, extra={"job": job.pk})
        mail.forget_text(job)


@shared_task(name="stoffpreis.periodic")
def run_periodic() -> None:
    """Of several workers, one at a time runs them."""
    with _run_file("periodic.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return
        for function in queue.PERIODIC:
            try:
                function()
            except Exception:
                logger.exception("%s.%s failed", function.__module__, function.__name__)


def worker_is_alive() -> bool:
    """It sweeps, or is too busy for that."""
    since, swept = _ago(PULSES_UNTIL_DEAD), settings.RUN_DIR / "swept"
    if swept.exists() and swept.stat().st_mtime > since.timestamp():
        return True
    return Job.objects.filter(status=Job.Status.RUNNING, touched_at__gte=since).exists()

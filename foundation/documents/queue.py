"""Jobs: asked for inside a transaction, done by the worker, finished exactly once."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import IO, Any

from celery import shared_task
from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from foundation.db.rows import about
from foundation.documents import broker, store
from foundation.documents.models import Job
from foundation.errors import Refusal
from foundation.journal import services as journal

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Output:
    """The file that a job made."""

    name: str
    data: bytes | IO[bytes]
    """A large one comes as an open temporary file."""
    purpose: str
    sealed: bool = True


Progress = Callable[[int], None]
Handler = Callable[[Job, Progress], Output | None]

HANDLERS: dict[str, Handler] = {}
PERIODIC: list[Callable[[], None]] = []


def handler(kind: str) -> Callable[[Handler], Handler]:
    """Name a function in an app's `jobs.py`. The name is stored, so it never changes."""

    def register(function: Handler) -> Handler:
        HANDLERS[kind] = function
        return function

    return register


def periodic(function: Callable[[], None]) -> Callable[[], None]:
    """Run a function in an app's `jobs.py` at start and every quarter of an hour. It must be idempotent."""
    PERIODIC.append(function)
    return function


def enqueue(user: Any, subject: Any, kind: str, title: str, *, internal: bool = False, **params: Any) -> Job:
    job = Job.objects.create(
        kind=kind, title=title[:200], params=params, internal=internal, requested_by=user, **about(subject)
    )
    transaction.on_commit(lambda: announce(job.pk))
    return job


def announce(job_id: int) -> None:
    """Tell the worker. Where that fails, the sweep tells it later."""
    broker.send(run_task.name, job_id)


def of(subject: Any) -> QuerySet[Job]:
    return Job.objects.filter(**about(subject)).select_related("document")


def open_job(subject: Any, kind: str) -> Job | None:
    """The one that waits or runs. Look under the Akte's lock before asking for another."""
    return of(subject).filter(kind=kind, status__in=[Job.Status.QUEUED, Job.Status.RUNNING]).last()


@transaction.atomic
def _finish(job: Job, output: Output | None) -> None:
    subject = job.subject
    journal.lock(subject.akte)
    unfinished = Job.objects.filter(pk=job.pk).exclude(status=Job.Status.DONE)
    if not unfinished.update(status=Job.Status.DONE, progress=100, error="") or not output:
        return
    flags = {"sealed": output.sealed, "internal": job.internal}
    document = store.save(job.requested_by, subject, output.name, output.data, output.purpose, **flags)
    Job.objects.filter(pk=job.pk).update(document=document)
    done = "erstellt und gesiegelt" if output.sealed else "erstellt"
    journal.record(None, subject, f"„{document.name}“ {done}.", sha256=document.sha256)


@contextmanager
def _heartbeat(running: QuerySet[Job]) -> Iterator[None]:
    """Touch the job while it runs, so that the sweep can tell a long job from a dead worker."""
    over = threading.Event()

    def beat() -> None:
        while not over.wait(settings.JOB_PULSE_SECONDS):
            try:
                running.update(touched_at=timezone.now())
            except Error as error:
                logger.warning("A job's heartbeat was not saved: %s", error)
            finally:
                connection.close()

    # Inside a caller's transaction no other connection sees the job.
    if not connection.in_atomic_block:
        threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        over.set()


def run(job_id: int) -> None:
    """Do a job, unless another worker has taken it."""
    this = Job.objects.filter(pk=job_id)
    claim = {"status": Job.Status.RUNNING, "attempts": F("attempts") + 1, "touched_at": timezone.now()}
    if not this.filter(status=Job.Status.QUEUED).update(**claim):
        return
    job = this.get()
    running = this.filter(status=Job.Status.RUNNING, attempts=job.attempts)

    def progress(percent: int) -> None:
        running.update(progress=min(percent, 99), touched_at=timezone.now())

    try:
        with _heartbeat(running):
            _finish(job, HANDLERS[job.kind](job, progress))
    except Exception as error:
        logger.exception("Job %s (%s) failed", job.pk, job.kind, extra={"job": job.pk})
        cause = str(error) if isinstance(error, Refusal) else "Ein technischer Fehler ist aufgetreten."
        running.update(status=Job.Status.FAILED, error=cause, touched_at=timezone.now())
    else:
        logger.info("Job %s (%s) done", job.pk, job.kind, extra={"job": job.pk})


def run_pending() -> None:
    """Do all waiting jobs in this process, as the demo does."""
    while job := Job.objects.filter(status=Job.Status.QUEUED).first():
        run(job.pk)


def retry(job: Job) -> None:
    if Job.objects.filter(pk=job.pk, status=Job.Status.FAILED).update(status=Job.Status.QUEUED, attempts=0):
        transaction.on_commit(lambda: announce(job.pk))


@shared_task(name="stoffpreis.run")
def run_task(job_id: int) -> None:
    run(job_id)

"""`stoffpreis worker`: a Celery worker with its own clock. Any number of them may run."""

import os
import warnings
from typing import Any

import django
from celery import signals
from celery.exceptions import SecurityWarning
from celery.platforms import set_pdeathsig
from django.conf import settings
from django.db import connections

from foundation.terminal import Parser
from stoffpreis.celery import app
from stoffpreis.operations import startup

_PERIOD_SECONDS = 15 * 60


def _keep_our_logging(**_: Any) -> None:
    """Celery replaces the logging set-up unless its signal has a receiver."""


def _end_with_the_worker(**_: Any) -> None:
    set_pdeathsig("SIGKILL")


def main(argv: list[str]) -> int:
    Parser("worker", "Startet nur den Worker, der PDFs, Mails und Erinnerungen erledigt.").parse_args(argv)
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # they would load every view
    # Its advice, an option `--uid`, does not exist here.
    warnings.filterwarnings("ignore", "You're running the worker with superuser", SecurityWarning)
    django.setup()
    startup.require_current_database()
    connections.close_all()
    from foundation.documents import broker, upkeep

    intervals = {upkeep.sweep.name: settings.JOB_PULSE_SECONDS, upkeep.run_periodic.name: _PERIOD_SECONDS}
    app.conf.beat_schedule = {
        task: {"task": task, "schedule": seconds, "options": {"expires": seconds}}
        for task, seconds in intervals.items()
    }

    def begin(**_: Any) -> None:
        for task in intervals:
            broker.send(task)

    signals.worker_ready.connect(begin)
    signals.setup_logging.connect(_keep_our_logging)
    signals.beat_embedded_init.connect(_end_with_the_worker)
    worker = app.Worker(
        concurrency=settings.WORKER_PROCESSES,
        beat=True,
        scheduler="celery.beat:Scheduler",
        quiet=True,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    worker.start()
    return int(worker.exitcode or 0)

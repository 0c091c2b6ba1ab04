import json
import logging
import socket
from datetime import timedelta
from smtplib import SMTPException

import pytest
from django.utils import timezone
from kombu import Connection

from foundation.documents import broker, jobs, mail, queue, upkeep
from foundation.documents.models import Job
from stoffpreis.operations.logs import JsonFormatter


@pytest.fixture(autouse=True)
def _own_run_folder(settings, tmp_path):
    settings.RUN_DIR = tmp_path / "run"


@pytest.fixture
def announced(monkeypatch):
    numbers = []
    monkeypatch.setattr(queue, "announce", numbers.append)
    return numbers


def silent_for(**time):
    Job.objects.update(touched_at=timezone.now() - timedelta(**time))


@pytest.mark.parametrize(
    ("status", "seconds", "sent_again"),
    [
        ("queued", 0, False),
        ("queued", 11, True),
        ("running", 20, False),
        ("running", 61, True),
        ("failed", 9999, False),
        ("done", 9999, False),
    ],
)
def test_the_sweep_sends_only_lost_and_orphaned_jobs_again(world, announced, status, seconds, sent_again):
    job = queue.enqueue(None, world.vertrag, "test", "Test")
    Job.objects.filter(pk=job.pk).update(status=status, attempts=1)
    silent_for(seconds=seconds)
    upkeep.sweep()
    upkeep.sweep()
    job.refresh_from_db()
    assert (announced.count(job.pk), job.status) == ((1, "queued") if sent_again else (0, status))


def test_a_job_that_keeps_killing_its_worker_fails_and_says_why(world):
    job = queue.enqueue(None, world.vertrag, "test", "Test")
    Job.objects.filter(pk=job.pk).update(status="running", attempts=upkeep.MAX_ATTEMPTS)
    silent_for(hours=1)
    upkeep.sweep()
    job.refresh_from_db()
    assert (job.status, job.error) == ("failed", upkeep.GAVE_UP)


@pytest.fixture
def unsent(world, monkeypatch):
    def refuse(*arguments):
        raise SMTPException

    monkeypatch.setattr(jobs, "send_mail", refuse)
    Job.objects.all().delete()
    mail.send(world.vertrag, [world.bau], "Frist", "Text")
    queue.run_pending()


def attempts_after(**time):
    silent_for(**time)
    upkeep.sweep()
    queue.run_pending()
    return Job.objects.get().attempts


def test_mail_is_tried_again_after_growing_pauses(unsent, monkeypatch, mailoutbox):
    assert [attempts_after(minutes=minutes) for minutes in (0, 2, 2, 6)] == [1, 2, 2, 3]
    monkeypatch.undo()
    assert [attempts_after(days=2), attempts_after(days=2), len(mailoutbox)] == [4, 4, 1]


def test_mail_is_given_up_in_the_end_and_its_text_forgotten(unsent):
    assert [attempts_after(days=2) for _ in range(9)][-2:] == [8, 8]
    assert Job.objects.get().params["body"] == ""


def test_one_failing_periodic_function_does_not_stop_the_next(monkeypatch):
    ran = []
    monkeypatch.setattr(queue, "PERIODIC", [lambda: 1 / 0, lambda: ran.append(True)])
    upkeep.run_periodic()
    assert ran == [True]


def test_a_silent_broker_is_asked_once_for_many_jobs(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        asked = []

        def connect(**options):
            asked.append(True)
            return Connection(f"redis://127.0.0.1:{silent.getsockname()[1]}/0", **options)

        monkeypatch.setattr(broker.current_app, "connection_for_write", connect)
        monkeypatch.setattr(broker, "_paused_until", 0.0)
        for number in range(3):
            queue.announce(number)
        assert len(asked) == 1
        assert not broker.is_reachable()


def test_health_needs_no_login_and_tells_what_is_wrong(db, client, settings, tmp_path):
    def state():
        response = client.get("/health/")
        return response.status_code, response.json()["status"]

    assert state() == (200, "degraded")
    upkeep.sweep()
    assert state() == (200, "ok")
    settings.DOCUMENTS_DIR = tmp_path / "file"
    settings.DOCUMENTS_DIR.touch()
    assert state() == (503, "down")


def test_a_log_entry_is_one_line_of_json():
    line = JsonFormatter().format(logging.makeLogRecord({"msg": "a\n%s", "args": ("b",), "job": 7}))
    assert "\n" not in line
    assert json.loads(line).items() >= {"message": "a\nb", "job": 7}.items()

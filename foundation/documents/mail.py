"""Mail goes out as a job, so a failing mail server never blocks work."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings

from foundation.documents import queue
from foundation.documents.models import Job

KIND = "mail"


def send(
    subject: Any, users: Iterable[Any], title: str, text: str, *, link: str = "", once: str = ""
) -> None:
    """Write to people about `subject`. `link` is a path; with `once`, that key is mailed only one time."""
    if once and queue.of(subject).filter(kind=KIND, params__once=once).exists():
        return
    title = " ".join(title.split())
    body = f"{text}\n\n{settings.BASE_URL}{link}\n" if link else f"{text}\n"
    for address in sorted({user.email for user in users if user.is_active}):
        queue.enqueue(None, subject, KIND, title, internal=True, to=address, body=body, once=once)


def forget_text(job: Job) -> None:
    """A text may hold a one-time link, so it is not kept."""
    Job.objects.filter(pk=job.pk).update(params={**job.params, "body": ""})

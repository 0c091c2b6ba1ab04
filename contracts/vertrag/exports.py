"""A file made from a whole contract: a small one comes at once, a large one is asked for and made by a job."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render

from contracts.vertrag.models import Vertrag
from foundation.accounts.access import begin, user_of
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.documents import queue
from foundation.documents.models import Job
from foundation.web.pages import XLSX, download

ROWS_AT_ONCE = 1000


@dataclass(frozen=True)
class Export:
    kind: str
    """The job's stored name."""
    title: str
    make: Callable[[Vertrag], tuple[str, bytes]]
    """Returns the file's name and content."""
    content_type: str = XLSX

    def register(self) -> None:
        """Call it in the app's `jobs.py`."""
        queue.handler(self.kind)(self._run)

    def _run(self, job: Job, _progress: queue.Progress) -> queue.Output:
        return queue.Output(*self.make(job.subject), "export", sealed=False)

    @transaction.atomic
    def ask_for(self, user: User, vertrag: Vertrag) -> None:
        vertrag = begin(user, vertrag, *Role)
        if not queue.open_job(vertrag, self.kind):
            queue.enqueue(user, vertrag, self.kind, self.title)

    def respond(self, request: HttpRequest, vertrag: Vertrag, rows: int, **page: Any) -> HttpResponseBase:
        """`page` holds `section` and the address to go `back` to."""
        if rows <= ROWS_AT_ONCE:
            return download(*self.make(vertrag), self.content_type)
        if request.method == "POST":
            self.ask_for(user_of(request), vertrag)
            return redirect(request.path)
        job = queue.of(vertrag).filter(kind=self.kind).last()
        shown = {"title": self.title, "job": job, "vertrag": vertrag, "rows": rows}
        return render(request, "vertrag/export.html", shown | page)

"""Files and jobs are reached only through their subject's `visible_to`."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from foundation.documents import mail, queue, store
from foundation.documents.models import Document, Job

_SHOWN_INLINE = {".pdf": "application/pdf", ".png": "image/png", ".jpg": "image/jpeg"}


def _subject(user: Any, row: Document | Job) -> Any:
    subject = row.subject_for(user)
    if subject is None or (row.internal and user.is_contractor):
        raise Http404
    return subject


@require_safe
def download(request: HttpRequest, document_id: int) -> FileResponse:
    document = get_object_or_404(Document, pk=document_id)
    _subject(request.user, document)
    return FileResponse(
        store.checked_path(document).open("rb"),
        filename=document.name,
        as_attachment=not document.is_image,
        content_type=_SHOWN_INLINE.get(document.suffix, "application/octet-stream"),
    )


@require_safe
def job_status(request: HttpRequest, job_id: int) -> HttpResponse:
    job = get_object_or_404(Job.objects.exclude(kind=mail.KIND), pk=job_id)
    _subject(request.user, job)
    return render(request, "documents/_job.html", {"job": job})


@require_POST
def job_retry(request: HttpRequest, job_id: int) -> HttpResponse:
    user: Any = request.user
    job = get_object_or_404(Job.objects.exclude(kind=mail.KIND), pk=job_id)
    subject = _subject(user, job)
    if user.is_revision and job.requested_by_id != user.pk:
        raise PermissionDenied
    queue.retry(job)
    return redirect(subject)

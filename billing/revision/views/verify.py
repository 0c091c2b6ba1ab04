from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods

from billing.revision.forms import VerifyForm
from foundation.errors import Refusal
from foundation.web.pages import posted


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: HttpRequest) -> HttpResponse:
    """Checks a file against this installation's certificates, and keeps nothing of it."""
    form = VerifyForm(**posted(request))
    context: dict[str, object] = {"title": "Dokument prüfen", "form": form}
    if form.is_valid():
        # pyHanko loads slowly, and no other page needs it.
        from billing.revision.verification import Report, check_file
        from foundation.documents.pdf.seal import known_certificates

        file = form.cleaned_data["file"]
        try:
            report = check_file(file, known_certificates(settings.SEAL_DIR))
        except Refusal as refusal:
            report = Report(problems=refusal.messages)
        context |= {"report": report, "name": file.name}
    return render(request, "revision/verify.html", context)

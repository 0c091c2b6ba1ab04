from io import BytesIO

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from billing.revision.forms import VerifyForm
from foundation.web.pages import form_methods, posted


@form_methods
def upload(request: HttpRequest) -> HttpResponse:
    """Checks a file against this installation's certificates, and keeps nothing of it."""
    form = VerifyForm(**posted(request))
    context: dict[str, object] = {"title": "Dokument prüfen", "form": form}
    if form.is_valid():
        # pyHanko loads slowly, and no other page needs it.
        from billing.revision.verification import check_file
        from foundation.documents.pdf.seal import known_certificates

        name, data = form.cleaned_data["file"]
        context |= {"report": check_file(BytesIO(data), known_certificates(settings.SEAL_DIR)), "name": name}
    return render(request, "revision/verify.html", context)

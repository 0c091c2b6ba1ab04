"""The shape of every form page: parse, call one service, then redirect or show the input again."""

from collections.abc import Callable, Sequence
from io import BytesIO
from typing import Any

from django import forms
from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods

from foundation.documents.store import safe_name
from foundation.errors import Refusal
from foundation.tabular.export import CONTENT_TYPE as XLSX
from foundation.web.grid import Grid

_FORM_METHODS = ["GET", "HEAD", "POST"]
form_methods = require_http_methods(_FORM_METHODS)


def next_page(request: HttpRequest) -> str | None:
    """The path in `?next=`, if it stays on this site."""
    target = request.GET.get("next", "")
    safe = target.startswith("/") and target.isprintable() and url_has_allowed_host_and_scheme(target, None)
    return target if safe else None


def posted(request: HttpRequest) -> dict[str, Any]:
    """Binds a form on POST only: `MyForm(**posted(request))`."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def show_refusal(form: forms.BaseForm, refusal: Refusal) -> None:
    for message in refusal.messages:
        form.add_error(refusal.field if refusal.field in form.fields else None, message)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Callable[[dict[str, Any]], Any],
    *,
    title: str,
    button: str = "Speichern",
    cancel: Any = "start",
    success: str = "",
    intro: str = "",
    grids: Sequence[Grid] = (),
    template: str = "form.html",
    **context: Any,
) -> HttpResponse:
    """`save` gets the cleaned data and returns where to go next: a model, a URL, or None for `cancel`."""
    if request.method not in _FORM_METHODS:
        return HttpResponseNotAllowed(_FORM_METHODS)
    if request.method == "POST" and all([form.is_valid(), *(grid.is_valid() for grid in grids)]):
        try:
            target = save(form.cleaned_data)
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            if success:
                messages.success(request, success)
            return redirect(target or cancel)
    page = {"form": form, "grids": grids, "title": title, "button": button, "cancel": cancel, "intro": intro}
    return render(request, template, page | context)


def download(name: str, data: bytes, content_type: str = XLSX) -> FileResponse:
    return FileResponse(
        BytesIO(data), as_attachment=True, filename=safe_name(name), content_type=content_type
    )

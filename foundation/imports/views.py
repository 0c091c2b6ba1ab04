from typing import Any

from django import forms
from django.apps import apps
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from foundation import inputs
from foundation.accounts.access import find, require, user_of
from foundation.errors import Refusal
from foundation.imports import services
from foundation.imports.models import Upload
from foundation.tabular.table import AmbiguousDecimal
from foundation.web.pages import form_methods, form_page, posted

TARGETS = {"vertrag": "vertrag.vertrag", "vergabe": "vergabe.vergabe", "behoerde": "accounts.behoerde"}


class UploadForm(forms.Form):
    file = inputs.FileField(
        label="Datei", help_text="Bis 60 MB. Sie sehen eine Vorschau, bevor etwas übernommen wird."
    )


def _frame(target: Any, index: str) -> dict[str, Any]:
    """A page inside a contract shows the contract's menu."""
    if target._meta.model_name == "vertrag":
        return {
            "vertrag": target,
            "section": reverse(index, args=[target.pk]) if index else target.get_absolute_url(),
        }
    return {"section": reverse(index) if index else target.get_absolute_url()}


def upload(request: HttpRequest, scope: str, target_id: int) -> HttpResponse:
    user, expected = user_of(request), request.GET.get("art", "")
    target = find(request, apps.get_model(TARGETS[scope]), target_id)
    offered = services.open_to(user, target)
    wanted = [each for each in offered if each.art == expected]
    frame = _frame(target, wanted[0].index if wanted else "")

    def save(data: dict[str, Any]) -> Upload:
        name, content = data["file"]
        return services.receive(user, target, name, content, expected)

    return form_page(
        request,
        UploadForm(**posted(request)),
        save,
        title=f"{wanted[0].title} hochladen" if wanted else "Datei hochladen",
        button="Vorschau anzeigen",
        cancel=frame["section"],
        template="imports/upload.html",
        importers=wanted or offered,
        **frame,
    )


@form_methods
def preview(request: HttpRequest, upload_id: int) -> HttpResponse:

    user, pending = user_of(request), find(request, Upload, upload_id)
    if (target := pending.subject_for(user)) is None:
        raise Http404
    importer = services.importers()[pending.art]
    require(user, target, *importer.roles)
    if pending.status == Upload.Status.CONFIRMED:
        return redirect(pending.result_url)
    sign = {"komma": ",", "punkt": "."}.get(request.GET.get("dezimal", ""))
    source = services.source_of(pending, sign)
    again = f"{reverse(f'imports:{target._meta.model_name}', args=[target.pk])}?art={importer.art}"
    page = {
        "importer": importer,
        "document": source.document,
        "again": again,
        **_frame(target, importer.index),
    }
    try:
        shown = importer.preview(source)
    except Refusal as refusal:
        page |= {"refusal": refusal, "ambiguous": isinstance(refusal, AmbiguousDecimal)}
        return render(request, "imports/refused.html", page)
    return form_page(
        request,
        importer.form(source, **posted(request)),
        lambda options: services.confirm(pending, options, sign),
        title=f"Vorschau: {importer.title}",
        button=importer.button,
        cancel=again,
        success=f"„{source.document.name}“ wurde übernommen.",
        template="imports/preview.html",
        **page | shown,
    )

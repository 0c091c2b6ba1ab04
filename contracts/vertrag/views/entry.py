"""Typing and pasting positions, into the Hauptauftrag or into a Nachtrag."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from contracts.vertrag import listing, references
from contracts.vertrag.forms.entry import EntryRow, PasteForm, typed_lv
from contracts.vertrag.forms.vertrag import reason_field
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.spreadsheet import read_lv_pasted
from contracts.vertrag.models import Nachtrag, Vertrag
from contracts.vertrag.services import changes
from contracts.vertrag.services import lv as services
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.db.rows import digest
from foundation.errors import Refusal
from foundation.web.grid import grid
from foundation.web.pages import form_page, posted, show_refusal


@dataclass(frozen=True)
class Target:
    vertrag: Vertrag
    nachtrag: Nachtrag | None
    url: str
    add: Callable[[Lv, str], None]

    def asking_why(self, form: forms.Form) -> forms.Form:
        if not self.nachtrag and self.vertrag.positionen.exists() and references.has_begun(self.vertrag):
            form.fields["reason"] = reason_field()
            form.fields[
                "reason"
            ].help_text = "Zusätzliche Leistungen gehören in einen Nachtrag, nicht hierher."
        return form

    def page(self, title: str) -> dict[str, Any]:
        return {
            "title": f"{self.nachtrag}: {title}" if self.nachtrag else title,
            "vertrag": self.vertrag,
            "cancel": self.url,
            "section": reverse(
                "vertrag:nachtraege" if self.nachtrag else "vertrag:lv", args=[self.vertrag.pk]
            ),
        }


def target_of(request: HttpRequest, vertrag_id: int = 0, nachtrag_id: int | None = None) -> Target:
    user = user_of(request)
    vertrag = find(request, Vertrag, vertrag_id, Role.VERWALTUNG)
    url = reverse("vertrag:lv", args=[vertrag.pk])
    return Target(vertrag, None, url, lambda lv, reason: services.add_lv(user, vertrag, lv, reason))


def typed(request: HttpRequest, **ids: int) -> HttpResponse:
    target = target_of(request, **ids)
    rows = grid(request, EntryRow, "Neue Positionen")
    return form_page(
        request,
        target.asking_why(forms.Form(**posted(request))),
        lambda data: target.add(typed_lv(rows.rows), data.get("reason", "")),
        intro="Eine Zeile nur mit OZ und Kurztext ist ein Abschnitt, die Einheit „psch“ eine Pauschalposition. "
        "Bedarfs- und Wahlpositionen zählen zur Auftragssumme, sobald sie abgerufen sind.",
        success="Die Positionen sind gespeichert.",
        grids=[rows],
        **target.page("Positionen eingeben"),
    )


@require_http_methods(["GET", "HEAD", "POST"])
def pasted(request: HttpRequest, **ids: int) -> HttpResponse:
    """Only the text that the preview showed is saved."""
    target = target_of(request, **ids)
    form = target.asking_why(PasteForm(**posted(request)))
    page = target.page("Positionen aus einer Tabelle einfügen") | {"form": form, "grids": (), "intro": ""}
    if form.is_valid():
        data = form.cleaned_data
        seen = digest([data["text"], data["decimal_sign"]])
        try:
            lv = read_lv_pasted(data["text"], decimal_sign=data["decimal_sign"] or None)
            services.check(target.vertrag, lv, target.nachtrag)
            if request.POST.get("confirm") == seen:
                target.add(lv, data.get("reason", ""))
                messages.success(request, f"{changes.positions(len(lv.positionen))} übernommen.")
                return redirect(target.url)
            page |= listing.preview(lv) | {"seen": seen, "outdated": "confirm" in request.POST}
        except Refusal as refusal:
            show_refusal(form, refusal)
    return render(request, "vertrag/paste.html", page)

"""Typing and pasting positions, into the Hauptauftrag or into a Nachtrag."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from contracts.vertrag import listing, references
from contracts.vertrag.forms.entry import EntryRow, PasteForm, pasted_lv, typed_lv
from contracts.vertrag.forms.lv import ZuschlagForm
from contracts.vertrag.forms.vertrag import reason_field
from contracts.vertrag.lv.later import flattened
from contracts.vertrag.lv.model import Art, Lv, LvPosition
from contracts.vertrag.lv.notes import counted_positions
from contracts.vertrag.models import Nachtrag, Vertrag
from contracts.vertrag.outline import Outline
from contracts.vertrag.services import lv as services
from contracts.vertrag.services import nachtrag as nachtraege
from contracts.vertrag.views.lv import frame
from foundation.accounts.access import find, user_of
from foundation.accounts.models import User
from foundation.accounts.roles import Role
from foundation.db.rows import digest
from foundation.errors import Refusal
from foundation.web.grid import grid
from foundation.web.pages import form_methods, form_page, posted, show_refusal

NEW_OZ = "Jede Position braucht eine OZ, die der Vertrag noch nicht hat, etwa N1.0010."
SECTIONS = "Eine Zeile nur mit OZ und Kurztext ist ein Abschnitt."


@dataclass(frozen=True)
class Target:
    user: User
    vertrag: Vertrag
    nachtrag: Nachtrag | None = None

    @property
    def asks_why(self) -> bool:
        return not self.nachtrag and references.has_begun(self.vertrag)

    def asking_why(self, form: forms.Form) -> forms.Form:
        if self.asks_why:
            form.fields["reason"] = reason = reason_field()
            reason.help_text = "Zusätzliche Leistungen gehören in einen Nachtrag, nicht hierher."
        return form

    def checked(self, lv: Lv) -> Lv:
        lv = flattened(lv) if self.nachtrag else lv
        services.check(self.vertrag, lv, self.nachtrag)
        return lv

    def add(self, lv: Lv, data: dict[str, Any]) -> None:
        if self.nachtrag:
            nachtraege.add_positions(self.user, self.nachtrag, lv)
        else:
            services.add_lv(self.user, self.vertrag, lv, data.get("reason", ""))

    def page(self, title: str) -> dict[str, Any]:
        return frame(self.vertrag, self.nachtrag) | {
            "title": f"{self.nachtrag}: {title}" if self.nachtrag else title
        }


def target_of(request: HttpRequest, vertrag_id: int = 0, nachtrag_id: int | None = None) -> Target:
    if nachtrag_id is None:
        return Target(user_of(request), find(request, Vertrag, vertrag_id, Role.VERWALTUNG))
    nachtrag = find(request, Nachtrag, nachtrag_id, *nachtraege.OFFERING)
    if request.method != "POST":
        nachtraege.require_open(nachtrag)
    return Target(user_of(request), nachtrag.vertrag, nachtrag)


def zuschlag(request: HttpRequest, **ids: int) -> HttpResponse:
    target = target_of(request, **ids)

    def save(data: dict[str, Any]) -> None:
        position = LvPosition(
            menge=None,
            einheit="",
            ep=None,
            art=Art.ZUSCHLAG,
            zuschlag_basis=tuple(Outline(target.vertrag).zuschlag_basis(data["basis"])),
            **{name: data[name] for name in ("oz", "kurztext", "langtext", "zuschlag_prozent")},
        )
        target.add(Lv((position,)), data)

    return form_page(
        request,
        ZuschlagForm(asks_why=target.asks_why, **posted(request)),
        save,
        intro="Ein Zuschlag ist ein Prozentsatz auf den Betrag anderer Positionen und wird mit ihnen abgerechnet.",
        success="Der Zuschlag ist gespeichert.",
        **target.page("Zuschlagsposition anlegen"),
    )


def typed(request: HttpRequest, **ids: int) -> HttpResponse:
    target = target_of(request, **ids)
    rows = grid(request, EntryRow, "Neue Positionen")
    return form_page(
        request,
        target.asking_why(forms.Form(**posted(request))),
        lambda data: target.add(typed_lv(rows.rows), data),
        intro=f"{NEW_OZ if target.nachtrag else SECTIONS} Die Einheit „psch“ ergibt eine Pauschalposition. "
        "Bedarfs- und Wahlpositionen zählen zur Auftragssumme, sobald sie abgerufen sind.",
        success="Die Positionen sind gespeichert.",
        grids=[rows],
        **target.page("Positionen eingeben"),
    )


@form_methods
def pasted(request: HttpRequest, **ids: int) -> HttpResponse:
    """Only the text that the preview showed is saved."""
    target = target_of(request, **ids)
    form = target.asking_why(PasteForm(**posted(request)))
    page: dict[str, Any] = target.page("Positionen aus einer Tabelle einfügen") | {
        "form": form,
        "grids": (),
        "intro": "",
    }
    if form.is_valid():
        data = form.cleaned_data
        seen = digest([data["text"], data["decimal_sign"]])
        try:
            lv = target.checked(pasted_lv(data))
            if request.POST.get("confirm") == seen:
                target.add(lv, data)
                messages.success(request, f"{counted_positions(len(lv.positionen))} übernommen.")
                return redirect(page["cancel"])
            page |= listing.preview(lv) | {"seen": seen, "outdated": "confirm" in request.POST}
        except Refusal as refusal:
            show_refusal(form, refusal)
    return render(request, "vertrag/paste.html", page)

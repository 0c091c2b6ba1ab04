from collections.abc import Callable
from typing import Any

import django_tables2 as tables
from django import forms
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.html import format_html

from contracts.mengen import soll_ist
from contracts.mengen.soll_ist import Line
from contracts.vertrag.listing import matches
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find
from foundation.journal.memo import remembered
from foundation.web.lists import EuroColumn, NumberColumn, Table, list_page

FILTERS: dict[str, tuple[str, Callable[[Line], bool]]] = {
    "": ("alle Positionen", lambda line: True),
    "gebucht": ("mit Buchungen", lambda line: bool(line.ist)),
    "ueber": ("über 110 %", lambda line: line.above),
    "unter": ("unter 90 %", lambda line: line.below),
    "offen": ("gebucht, nicht abrechenbar", lambda line: line.unbillable),
    "dritte": ("mit Anteil Dritter", lambda line: bool(line.dritte)),
}


class FilterForm(forms.Form):
    nur = forms.ChoiceField(
        label="Zeige", required=False, choices=[(key, one[0]) for key, one in FILTERS.items()]
    )


class SollIstTable(Table):
    oz = tables.Column(
        "OZ", order_by="sort_key", linkify=lambda record: record["line"].position.get_absolute_url()
    )
    kurztext = tables.Column("Kurztext")
    einheit = tables.Column("Einheit")
    soll = NumberColumn("Soll")
    ist = NumberColumn("Ist")
    prozent = NumberColumn("Ist in %", 1)
    dritte = NumberColumn("davon Dritte")
    ep = EuroColumn("Einheitspreis")
    soll_betrag = EuroColumn("Soll-Betrag")
    ist_betrag = EuroColumn("Ist-Betrag")
    hinweis = tables.Column("Hinweis")

    def render_hinweis(self, value: str, record: dict[str, Any]) -> str:
        line = record["line"]
        return format_html(
            '<span class="tag {}">{}</span>', "tag-yellow" if line.above or line.unbillable else "", value
        )

    def value_hinweis(self, value: str) -> str:
        return value


def _row(line: Line, shortfalls: bool) -> dict[str, Any]:
    position = line.position
    short = shortfalls and line.below
    return {
        **{name: getattr(position, name) for name in ("oz", "sort_key", "einheit", "ep")},
        **{name: getattr(line, name) for name in ("prozent", "dritte", "soll_betrag", "ist_betrag")},
        "line": line,
        "kurztext": position.kurztext + (f" ({position.nachtrag})" if position.nachtrag else ""),
        "soll": position.menge,
        "ist": line.ist or None,
        "hinweis": line.obstacle or ("über 110 %" if line.above else "unter 90 %" if short else ""),
    }


@remembered
def _compared(vertrag: Vertrag) -> tuple[soll_ist.SollIst, list[dict[str, Any]], dict[str, Any]]:
    result, ended = soll_ist.compare(vertrag), soll_ist.has_ended(vertrag)
    counts = {name: sum(getattr(line, name) for line in result.lines) for name in ("above", "unbillable")}
    return result, [_row(line, ended) for line in result.lines], counts


def show(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag, form = find(request, Vertrag, vertrag_id), FilterForm(request.GET)
    key, query = form.cleaned_data["nur"] if form.is_valid() else "", request.GET.get("q", "")
    (result, rows, counts), wanted = _compared(vertrag), FILTERS[key][1]
    shown = [r for r in rows if wanted(r["line"]) and matches(r["oz"], r["line"].position.kurztext, query)]
    return list_page(
        request,
        SollIstTable,
        [_row(row["line"], True) for row in shown] if key == "unter" else shown,
        title="Soll/Ist",
        empty="Keine Position passt zu dieser Auswahl."
        if result.lines
        else "Der Vertrag hat noch kein Leistungsverzeichnis.",
        template="mengen/soll_ist.html",
        vertrag=vertrag,
        result=result,
        parts=[
            (part.titel, soll.net, ist.net)
            for (part, soll), (_, ist) in zip(result.soll.parts, result.ist.parts, strict=True)
        ],
        dritte=list(result.dritte.items()),
        form=form,
        **counts,
    )

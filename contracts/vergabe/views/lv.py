from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import django_tables2 as tables
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.views.decorators.http import require_safe

from contracts.vergabe.forms import LvRowForm, PasteForm, SeenForm
from contracts.vergabe.models import Vergabe
from contracts.vergabe.services import planning
from contracts.vergabe.views.planning import frame
from contracts.vertrag.forms import entry
from contracts.vertrag.lv.model import Art, Lv
from contracts.vertrag.lv.oz import sort_key
from contracts.vertrag.models.lv import ARTEN
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.journal.memo import remembered
from foundation.tabular.export import ListSheet, workbook
from foundation.web.grid import grid
from foundation.web.lists import NumberColumn, Table, list_page
from foundation.web.pages import download, form_page, posted

TYPED = "Eingabe"


class LvTable(Table):
    oz = tables.Column("OZ")
    kurztext = tables.Column("Kurztext")
    art = tables.Column("Art")
    menge = NumberColumn("Menge")
    einheit = tables.Column("Einheit")

    class Meta(Table.Meta):
        orderable = False


@remembered
def _side_by_side(vergabe: Vergabe) -> tuple[list[dict[str, Any]], dict[str, str]]:
    """The rows, and the heading of each bidder's column."""
    rows: dict[str, dict[str, Any]] = {
        p.oz: {"oz": p.oz, "kurztext": p.kurztext, "menge": p.menge, "einheit": p.einheit}
        | {"art": "entfällt" if p.entfaellt else "" if p.art is Art.NORMAL else ARTEN[p.art]}
        for p in vergabe.lv.positionen
    }
    headings = {}
    for angebot in vergabe.angebote.all():
        key = f"angebot_{angebot.pk}"
        headings[key] = f"EP {angebot}"
        for p in angebot.lv.positionen:
            rows[p.oz][key] = p.zuschlag_prozent if p.art is Art.ZUSCHLAG else p.ep
    return list(rows.values()), headings


def preisspiegel(request: HttpRequest, vergabe_id: int) -> HttpResponseBase:
    """The LV, with each bidder's unit prices side by side."""
    vergabe = find(request, Vergabe, vergabe_id)
    rows, headings = _side_by_side(vergabe)
    columns = {key: NumberColumn(heading, 2) for key, heading in headings.items()}
    return list_page(
        request,
        type("Preisspiegel", (LvTable,), columns | {"Meta": LvTable.Meta}),
        list(rows),
        empty="Noch kein LV. Die Verwaltung lädt es hoch, fügt es aus einer Tabelle ein oder gibt es ein.",
        template="vergabe/lv.html",
        replaceable=not columns,
        **frame(request, vergabe),
    )


@require_safe
def bid_template(request: HttpRequest, vergabe_id: int) -> FileResponse:
    vergabe = find(request, Vergabe, vergabe_id)
    asked = (p for p in vergabe.lv.positionen if not p.entfaellt and p.art is not Art.ZUSCHLAG)
    rows: list[Any] = [
        [p.oz, p.kurztext or "ohne Text", "offen" if p.menge is None else p.menge, p.einheit, None]
        for p in asked
    ]
    sheet = ListSheet("Angebot", ["OZ", "Kurztext", "Menge", "Einheit", "EP"], rows)
    return download(f"{vergabe.nummer} Angebot.xlsx", workbook([sheet]))


def _replaces(vergabe: Vergabe) -> str:
    return "Was Sie hier speichern, ersetzt das bisherige LV ganz. " if vergabe.lv.positionen else ""


def paste(request: HttpRequest, vergabe_id: int) -> HttpResponse:
    vergabe = find(request, Vergabe, vergabe_id, Role.VERWALTUNG)
    return form_page(
        request,
        PasteForm(initial={"seen": vergabe.version}, **posted(request)),
        lambda data: planning.set_lv(user_of(request), vergabe, entry.pasted_lv(data), seen=data["seen"]),
        title="Positionen aus einer Tabelle einfügen",
        intro=_replaces(vergabe),
        button="LV speichern",
        cancel=vergabe,
        success="Das LV ist gespeichert.",
    )


def _typed_lv(rows: Sequence[dict[str, Any]]) -> Lv:
    lv = entry.typed_lv(rows)
    if not lv.positionen:
        raise Refusal("Bitte tragen Sie mindestens eine Position ein.")
    return replace(lv, format=TYPED)


def _typed_rows(lv: Lv) -> list[dict[str, Any]]:
    """Only a typed LV fits the grid again; any other would lose texts and terms."""
    if lv.format != TYPED:
        return []
    rows: list[dict[str, Any]] = [
        {"oz": s.oz, "kurztext": s.titel, "art": entry.SECTION} for s in lv.abschnitte
    ]
    for p in lv.positionen:
        menge = entry.QuantityField.OPEN if p.menge is None else p.menge
        rows.append({"oz": p.oz, "kurztext": p.kurztext, "menge": menge, "einheit": p.einheit, "art": p.art})
    return sorted(rows, key=lambda row: sort_key(row["oz"]))


def type_in(request: HttpRequest, vergabe_id: int) -> HttpResponse:
    vergabe = find(request, Vergabe, vergabe_id, Role.VERWALTUNG)
    rows = grid(request, LvRowForm, "Positionen", initial=_typed_rows(vergabe.lv))
    return form_page(
        request,
        SeenForm(initial={"seen": vergabe.version}, **posted(request)),
        lambda data: planning.set_lv(user_of(request), vergabe, _typed_lv(rows.rows), **data),
        title="Positionen eingeben",
        intro=f"{_replaces(vergabe)}Eine Zeile ohne Menge und Einheit ist ein Abschnitt.",
        button="LV speichern",
        cancel=vergabe,
        success="Das LV ist gespeichert.",
        grids=[rows],
    )

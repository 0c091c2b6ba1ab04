"""The list of a contract's invoices, and one invoice."""

from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from billing.rechnung.assemble import Assembled, for_display, stored
from billing.rechnung.berechnung.payment import conditions
from billing.rechnung.konto import konto
from billing.rechnung.lines import unbillable
from billing.rechnung.models import Mitteilung, Rechnung
from billing.rechnung.models.rechnung import CUMULATIVE, FILED_ONLY, FINAL
from billing.rechnung.services import approval, claim, steps
from billing.rechnung.views.common import frame, page_of_lines
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.accounts.models import User
from foundation.documents import mail, queue
from foundation.tabular.export import ListSheet, workbook
from foundation.web.lists import EuroColumn, Table, list_page
from foundation.web.pages import download
from foundation.workflow import services as workflow


class RechnungTable(Table):
    rechnung = tables.Column("Rechnung", linkify=True, order_by="lfd")
    stichtag = tables.Column("Leistungsstand bis")
    eingang = tables.Column("Eingang")
    zahlbar = tables.Column("Zahlbar bis")
    stand = tables.Column("Stand")
    faellig = EuroColumn("Angeordnet")
    offen = EuroColumn("Offen")


def index(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    account = konto(vertrag)
    approved, rows = {row.rechnung.pk: row for row in account.rows}, []
    for each in vertrag.rechnungen.visible_to(user_of(request)).defer("summen").order_by("-pk"):
        row, due = approved.get(each.pk), each.zahlungsfrist
        rows.append(
            {
                "rechnung": each,
                "lfd": each.pk,
                "stichtag": each.stichtag,
                "eingang": each.eingang,
                "zahlbar": due.ends if due and (row or each.is_in_check) else None,
                "stand": "storniert" if each.pk in account.cancelled else each.get_status_display(),
                "faellig": row.faellig if row else None,
                "offen": row.offen if row else None,
            }
        )
    empty = "Noch keine Rechnung. Der Auftragnehmer stellt sie hier; Papierrechnungen erfasst die Behörde."
    return list_page(
        request,
        RechnungTable,
        rows,
        title="Rechnungen",
        empty=empty,
        template="rechnung/list.html",
        vertrag=vertrag,
        unbillable=unbillable(vertrag),
    )


def _shown_to(user: User, rechnung: Rechnung) -> tuple[Assembled | None, bool]:
    """The figures that a user sees, and whether they are the checked ones. Checking is internal until approved."""
    if rechnung.is_approved:
        return stored(rechnung.stand_id), True
    if rechnung.status == Rechnung.Status.ENTWURF:
        return for_display(rechnung), False
    if rechnung.is_in_check and not user.is_contractor:
        return for_display(rechnung), True
    return (stored(rechnung.forderung_id) if rechnung.forderung_id else None), False


def figures(request: HttpRequest, rechnung: Rechnung) -> dict[str, Any]:
    """The context of `rechnung/_figures.html`."""
    shown, checked = _shown_to(user_of(request), rechnung)
    if shown is None:
        return frame(rechnung) | {"shown": None, "unbillable": []}
    return frame(rechnung) | {
        "shown": shown,
        "statement": shown.statement,
        "result": None if rechnung.art in FILED_ONLY else shown.statement.ergebnis,
        "checked": checked,
        "unbillable": unbillable(rechnung.vertrag)
        if rechnung.art in CUMULATIVE and rechnung.status not in FINAL
        else [],
        "lines": page_of_lines(request, shown.statement.zeilen),
        "unmatched": rechnung.zeilen.filter(position=None)[:100],
    }


def _after_approval(rechnung: Rechnung) -> dict[str, Any]:
    account = konto(rechnung.vertrag)
    return {
        "row": account.row(rechnung),
        "storno": account.cancelled.get(rechnung.pk),
        "cancellable": account.in_force[-1:] == [rechnung],
        "is_final": account.schluss == rechnung,
        "mitteilung": Mitteilung.objects.filter(rechnung=rechnung).first(),
        "conditions": conditions(rechnung.result),
    }


@require_safe
def detail(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    user, rechnung = user_of(request), find(request, Rechnung, rechnung_id)
    page, roles = figures(request, rechnung), rechnung.roles_of(user)
    editable = bool(roles & set(steps.ENTERING)) and steps.is_own_draft(user, rechnung)
    history = workflow.history(rechnung)
    if user.is_contractor:
        told = ["submit", "receive", "reject", "discard"]
        history = workflow.signatures(rechnung) if rechnung.is_approved else history.filter(action__in=told)
    page |= {
        "title": str(rechnung),
        "steps": [
            (s, reverse(f"rechnung:{s.action}", args=[rechnung.pk])) for s in steps.steps_for(user, rechnung)
        ],
        "editable": editable,
        "typed": editable and not claim.mirrors_a_file(rechnung),
        "checkable": rechnung.is_in_check
        and rechnung.art in CUMULATIVE
        and bool(roles & set(steps.CHECKERS)),
        "is_staff": bool(roles & set(steps.STAFF)),
        "outdated": not user.is_contractor and approval.is_outdated(rechnung, page["shown"]),
        "filed_only": rechnung.art in FILED_ONLY,
        "vermerke": history,
        "jobs": queue.of(rechnung).exclude(kind=mail.KIND),
    }
    if rechnung.is_approved:
        page |= _after_approval(rechnung)
    return render(request, "rechnung/detail.html", page)


@require_safe
def export(request: HttpRequest, rechnung_id: int) -> HttpResponseBase:
    rechnung = find(request, Rechnung, rechnung_id)
    shown, checked = _shown_to(user_of(request), rechnung)
    lines, items = (shown.statement.zeilen, shown.statement.ergebnis.posten) if shown else ((), ())
    columns = {"OZ": "oz", "Kurztext": "kurztext", "Einheit": "einheit", "Gefordert": "gefordert"}
    columns |= {"Mengenbuch": "mengenbuch", **({"Geprüft": "geprueft"} if checked else {})}
    columns |= {"Einheitspreis": "ep", "Betrag": "betrag", "Grund": "grund", "Nachweise": "nachweise"}
    title = str(rechnung)
    sheets = [
        ListSheet(
            title, ["Posten", "Rechenweg", "Betrag"], [(i.text, i.formel, i.betrag) for i in items], "Summen"
        ),
        ListSheet(
            title, list(columns), [[getattr(n, c) for c in columns.values()] for n in lines], "Positionen"
        ),
    ]
    return download(f"{title}.xlsx", workbook(sheets))

"""The checking screen, and the lines of an e-invoice that matched no position."""

from collections.abc import Iterator
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse

from billing.rechnung.assemble import for_display
from billing.rechnung.berechnung.statement import Line
from billing.rechnung.forms.claim import LinesForm
from billing.rechnung.models import Klaerung, Rechnung
from billing.rechnung.services import checking
from billing.rechnung.services.steps import CHECKERS
from billing.rechnung.views.common import LINES_A_PAGE, frame, page_of_lines
from contracts.vertrag.oz_field import PositionField, Positions
from foundation.accounts.access import find, user_of
from foundation.web.pages import form_page, posted


def _open(request: HttpRequest, rechnung_id: int) -> tuple[Rechnung, LinesForm]:
    rechnung = find(request, Rechnung, rechnung_id, *CHECKERS)
    checking.require_in_check(rechnung)
    return rechnung, LinesForm(initial={"version": rechnung.version}, **posted(request))


def _absent(rechnung: Rechnung, present: list[Line]) -> Iterator[Line]:
    """The billable positions that are neither claimed nor booked. A search finds them too."""
    shown = {line.id for line in present}
    positions = rechnung.vertrag.positionen.billable()
    for pk, oz, kurztext, einheit, ep in positions.values_list("pk", "oz", "kurztext", "einheit", "ep"):
        if pk not in shown:
            yield Line(pk, oz, kurztext, einheit, ep, teil="")


def check(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    rechnung, form = _open(request, rechnung_id)
    statement = for_display(rechnung).statement
    every = [line for line in statement.zeilen if line.zuschlag_prozent is None]
    searching, sent = bool(request.GET.get("q", "").strip()), set(form.posted_keys("menge"))
    widened = [*every, *_absent(rechnung, every)] if searching or form.is_bound else every
    page = page_of_lines(request, widened if searching else every)
    lines = [line for line in widened if line.id in sent] if form.is_bound else list(page)
    own = {each.position_id: each for each in rechnung.korrekturen.all()}
    rows = [
        (
            line,
            form.add_quantity(
                line.id, f"Menge zu OZ {line.oz}", own[line.id].menge if line.id in own else None
            ),
            form.add_reason(line.id, f"Grund zu OZ {line.oz}", own[line.id].grund if line.id in own else ""),
        )
        for line in lines
    ]

    def save(data: dict[str, Any]) -> str | None:
        changes = form.values((line.id for line in lines), "menge", "grund")
        checking.correct(user_of(request), rechnung, data["version"], changes)
        return request.get_full_path() if page.has_other_pages() else None

    return form_page(
        request,
        form,
        save,
        title=f"Mengen prüfen: {rechnung}",
        intro="Als geprüft gilt die niedrigere von geforderter Menge und Mengenbuch. Tragen Sie nur dort etwas ein, "
        "wo Sie davon abweichen. Die Suche findet auch Positionen, die nicht in der Rechnung stehen. "
        "Eine Änderung macht bisherige Bescheinigungen hinfällig.",
        success="Die Prüfung ist gespeichert.",
        cancel=rechnung,
        template="rechnung/check.html",
        rows=rows,
        page=page,
        statement=statement,
        **frame(rechnung),
    )


def clarify(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    rechnung, form = _open(request, rechnung_id)
    page = Paginator(rechnung.zeilen.filter(position=None), LINES_A_PAGE).get_page(request.GET.get("page"))
    decided = {
        each.zeile_id: each for each in Klaerung.objects.filter(rechnung=rechnung).select_related("position")
    }
    positions, rows = Positions(rechnung.vertrag), []
    for zeile in page:
        before = decided.get(zeile.pk)
        field = PositionField(
            label=f"OZ für {zeile.text[:40]}", required=False, initial=before and before.position
        )
        field.use(positions)
        reason = form.add_reason(zeile.pk, f"Grund für {zeile.text[:40]}", before.grund if before else "")
        rows.append((zeile, form.add("position", zeile.pk, field), reason))
    return form_page(
        request,
        form,
        lambda data: checking.clarify(
            user_of(request),
            rechnung,
            data["version"],
            form.values((z.pk for z in page), "position", "grund"),
        ),
        title=f"Zeilen klären: {rechnung}",
        intro="Mit einer OZ zählt die Menge der Zeile für diese Position. Mit einem Grund ohne OZ wird sie gestrichen.",
        success="Die Entscheidungen sind gespeichert.",
        cancel=rechnung,
        template="rechnung/clarify.html",
        rows=rows,
        page=page,
        **frame(rechnung),
    )

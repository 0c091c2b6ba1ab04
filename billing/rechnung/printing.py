"""The statement and the Schlusszahlungsmitteilung as sealed PDFs."""

import json
from collections.abc import Iterable
from datetime import date
from typing import Any

from billing.rechnung.assemble import Assembled, stored
from billing.rechnung.berechnung import statement as data
from billing.rechnung.berechnung.payment import conditions
from billing.rechnung.konto import konto
from billing.rechnung.models import Rechnung
from billing.rechnung.models.rechnung import CUMULATIVE
from foundation.db.rows import about
from foundation.documents.printing import sealed_pdf
from foundation.documents.queue import Progress
from foundation.journal.models import Entry
from foundation.workflow import services as workflow
from foundation.workflow.models import Vermerk

_MANY_LINES = 300


def _context(rechnung: Rechnung, statement: data.Statement, title: str) -> dict[str, Any]:
    return {
        "title": title,
        "behoerde": rechnung.vertrag.behoerde,
        "vertrag": rechnung.vertrag,
        "rechnung": rechnung,
        "statement": statement,
        "result": statement.ergebnis,
    }


def seal_statement(
    rechnung: Rechnung,
    shown: Assembled,
    signed: bytes,
    vermerke: Iterable[Vermerk],
    approval: Entry | None,
    progress: Progress,
) -> bytes:
    """`signed` is the statement's JSON exactly as it was stored."""
    statement = shown.statement
    title = f"Abrechnung: {rechnung}" if rechnung.art in CUMULATIVE else str(rechnung)
    context = _context(rechnung, statement, title) | {
        "conditions": conditions(statement.ergebnis),
        "many_lines": len(statement.zeilen) > _MANY_LINES,
        "explanation": shown.explanation,
        "vermerke": vermerke,
        "approval": approval,
    }
    attachments = {data.FILE_NAME: signed}
    if statement.gleitung:
        attachments["gleitung.json"] = json.dumps(statement.gleitung, ensure_ascii=False, indent=1).encode()
    return sealed_pdf("rechnung/statement_pdf.html", context, attachments=attachments, progress=progress)


def print_statement(rechnung: Rechnung, progress: Progress) -> bytes:
    assert rechnung.stand
    approval = Entry.objects.filter(data__contains='"action":"approve"', **about(rechnung)).last()
    shown, signed = stored(rechnung.stand_id), rechnung.stand.daten.encode()
    return seal_statement(rechnung, shown, signed, workflow.signatures(rechnung), approval, progress)


def print_mitteilung(rechnung: Rechnung, datum: date, progress: Progress) -> bytes:
    page = {"datum": datum, "zahlungen": konto(rechnung.vertrag).row(rechnung).standing}
    context = _context(rechnung, stored(rechnung.stand_id).statement, "Schlusszahlungsmitteilung") | page
    return sealed_pdf("rechnung/mitteilung_pdf.html", context, progress=progress)

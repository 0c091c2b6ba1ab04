"""The statement and the Schlusszahlungsmitteilung as sealed PDFs."""

import json
from datetime import date
from typing import Any

from billing.rechnung.assemble import stored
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


def _context(rechnung: Rechnung, title: str) -> dict[str, Any]:
    statement = stored(rechnung.stand_id).statement
    return {
        "title": title,
        "behoerde": rechnung.vertrag.behoerde,
        "vertrag": rechnung.vertrag,
        "rechnung": rechnung,
        "statement": statement,
        "result": statement.ergebnis,
    }


def statement_context(rechnung: Rechnung) -> dict[str, Any]:
    title = f"Abrechnung: {rechnung}" if rechnung.art in CUMULATIVE else str(rechnung)
    approval = Entry.objects.filter(data__contains='"action":"approve"', **about(rechnung)).last()
    return _context(rechnung, title) | {
        "conditions": conditions(rechnung.result),
        "explanation": stored(rechnung.stand_id).explanation,
        "vermerke": workflow.signatures(rechnung),
        "approval": approval,
    }


def print_statement(rechnung: Rechnung, progress: Progress) -> bytes:
    assert rechnung.stand
    context = statement_context(rechnung)
    attachments = {data.FILE_NAME: rechnung.stand.daten.encode()}
    if case := context["statement"].gleitung:
        attachments["gleitung.json"] = json.dumps(case, ensure_ascii=False, indent=1).encode()
    return sealed_pdf("rechnung/statement_pdf.html", context, attachments=attachments, progress=progress)


def print_mitteilung(rechnung: Rechnung, datum: date, progress: Progress) -> bytes:
    page = {"datum": datum, "zahlungen": konto(rechnung.vertrag).row(rechnung).standing}
    context = _context(rechnung, "Schlusszahlungsmitteilung") | page
    return sealed_pdf("rechnung/mitteilung_pdf.html", context, progress=progress)

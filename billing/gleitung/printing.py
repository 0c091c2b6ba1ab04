"""An accepted Monatsmeldung with its calculation, as a sealed PDF for the contractor."""

import json
from typing import Any

from django.utils import timezone

from billing.gleitung import standing
from billing.gleitung.case import citation
from billing.gleitung.klausel import compute, parse_case
from billing.gleitung.models import Monatsmeldung
from billing.gleitung.models.meldung import SIGNED_FILES
from foundation.db.rows import canonical
from foundation.documents import store
from foundation.documents.printing import sealed_pdf
from foundation.documents.queue import Progress
from foundation.errors import Refusal
from foundation.money import total
from foundation.workflow import services as workflow


def print_meldung(meldung: Monatsmeldung, progress: Progress) -> bytes:
    """Without the values for the base prices it holds the rows, and says what is lacking."""
    vertrag, rows = meldung.vertrag, list(meldung.zeilen.select_related("ersetzt__meldung"))
    attachments = {"monatsmeldung.json": canonical(meldung.content()).encode()}
    context: dict[str, Any] = {
        "behoerde": vertrag.behoerde,
        "vertrag": vertrag,
        "title": f"{meldung} für {meldung.zeitraum}",
        "meldung": meldung,
        "rows": rows,
        "replaced": set(meldung.zeilen.filter(ersatz__meldung__status="angenommen")),
        "documents": store.of(meldung).filter(purpose__in=SIGNED_FILES),
        "vermerke": workflow.signatures(meldung),
        "today": timezone.localdate(),
    }
    own = {citation(meldung.nummer, row.nr, row.beleg) for row in rows}
    try:
        case = standing.case_today(standing.required(vertrag), all_months=False)
        explanation = standing.explain_part(compute(parse_case(case)), lambda line: line.row.beleg in own)
    except Refusal as refusal:
        context["faults"] = refusal.messages
    else:
        context |= {"explanation": explanation, "amount": total(e.subtotal for e in explanation.entries)}
        attachments["gleitung.json"] = json.dumps(case, ensure_ascii=False, indent=1).encode()
    return sealed_pdf("gleitung/meldung_pdf.html", context, attachments=attachments, progress=progress)

from itertools import islice
from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse

from billing.gleitung import flags, standing
from billing.gleitung.agreement import Agreement, klausel_of, verzeichnis
from billing.gleitung.forms.klausel import TermsForm
from billing.gleitung.models import Eintrag
from billing.gleitung.services import klausel as services
from billing.gleitung.views.frame import under
from contracts.vertrag.models import Vertrag
from foundation import german
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.journal.memo import remembered
from foundation.web.lists import NumberColumn, Table, list_page
from foundation.web.pages import form_page, posted


class VerzeichnisTable(Table):
    nummer = tables.Column("Nr.")
    oz = tables.Column("OZ", accessor="position__oz", order_by="position__sort_key")
    stoff = tables.Column("Stoff", linkify=lambda record: record.get_absolute_url())
    reihe = tables.Column("Preisreihe")
    zeitpunkt = tables.Column("Zeitpunkt")
    faktor = NumberColumn("Faktor", 0)
    units = tables.Column("Einheit", empty_values=(), orderable=False)
    price = tables.Column("Vorgegebener Preis", empty_values=(), orderable=False)
    limit = NumberColumn("Höchstmenge")

    def render_units(self, record: Eintrag) -> str:
        return f"{record.einheit} je {record.position.einheit}"

    def render_price(self, record: Eintrag) -> str:
        given = {"Basiswert 2": record.basiswert_2, "Basiswert 1": record.basiswert_1}
        for name, price in given.items():
            if price is not None:
                return f"{german.number(price, 2)} €/{record.einheit} ({name})"
        if record.marktpreis is None:
            return "Bunkerpreis + EBV" if record.treibstoff else ""
        return f"{german.number(record.marktpreis, 2)} €/{'m³' if record.dichte else 't'} (Marktpreis)"


@remembered
def _warnings(vertrag: Vertrag) -> dict[str, Any]:
    agreement = Agreement.of(vertrag)
    return {
        "missing": standing.missing_values(agreement) if agreement else [],
        "flags": list(islice(flags.of_verzeichnis(agreement), 20)) if agreement else [],
    }


def index(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    listed = vertrag.verzeichnis.exists()
    return list_page(
        request,
        VerzeichnisTable,
        verzeichnis(vertrag),
        title="Gleitklausel",
        empty="Noch kein Eintrag. Die Verwaltung trägt hier ein, welcher Stoff in welcher OZ gleitet.",
        search=["position__oz", "stoff", "reihe__name"] if listed else [],
        template="gleitung/klausel.html",
        klausel=klausel_of(vertrag),
        listed=listed,
        **_warnings(vertrag),
        **under("klausel", vertrag),
    )


def terms(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = find(request, Vertrag, vertrag_id, Role.VERWALTUNG)
    return form_page(
        request,
        TermsForm(vertrag, klausel_of(vertrag), **posted(request)),
        lambda data: services.set_terms(user_of(request), vertrag, **data),
        title="Bedingungen der Gleitklausel",
        cancel=reverse("gleitung:klausel", args=[vertrag.pk]),
        success="Die Bedingungen sind gespeichert.",
        template="gleitung/terms.html",
        **under("klausel", vertrag),
    )

from decimal import Decimal

import django_filters
import django_tables2 as tables
from django.db.models import Count
from django.http import HttpRequest
from django.http.response import HttpResponseBase

from billing.gleitung import comparison, reminders
from billing.gleitung.agreement import verzeichnis
from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.models.meldung import FROZEN
from billing.gleitung.services.meldung import PARTIES
from billing.gleitung.views.frame import under
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, holds, user_of
from foundation.journal.memo import remembered
from foundation.money import round_quantity
from foundation.web.lists import EuroColumn, MonthFilter, NumberColumn, Table, list_page


class MeldungTable(Table):
    nummer = tables.Column("Meldung", linkify=lambda record: record.get_absolute_url())
    zeitraum = tables.Column("Monat", order_by="monat")
    art = tables.Column("Art")
    count = NumberColumn("Zeilen", 0)
    herkunft = tables.Column("Herkunft")
    eingang = tables.Column("Eingang")
    status = tables.Column("Stand")

    def render_nummer(self, record: Monatsmeldung) -> str:
        return str(record)


class MeldungFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(
        label="Stand", choices=[each for each in Monatsmeldung.Status.choices if each[0] in FROZEN]
    )


class ZeileTable(Table):
    meldung = tables.Column("Meldung", linkify=True, order_by=("meldung__nummer", "nr"))
    nr = tables.Column("Zeile")
    oz = tables.Column("OZ")
    stoff = tables.Column("Stoff")
    monat = tables.Column("Monat")
    menge = NumberColumn("Menge")
    einheit = tables.Column("Einheit")
    bezug = tables.Column("Bezug")
    beleg = tables.Column("Beleg")
    soll_monat = tables.Column("Soll-Monat")
    nachunternehmer = tables.Column("Nachunternehmer")
    nachgewiesen = EuroColumn("Nachgewiesen")


class ZeileFilter(django_filters.FilterSet):
    eintrag = django_filters.NumberFilter(
        "eintrag__nummer", label="Eintrag Nr.", min_value=0, max_value=10**9
    )
    monat = MonthFilter(label="Monat")


class AbgleichTable(Table):
    eintrag = tables.Column("Eintrag", linkify=True, order_by="eintrag__nummer")
    monat = tables.Column("Monat")
    booked_lv = NumberColumn("Mengenbuch")
    lv_unit = tables.Column("Einheit", accessor="eintrag__position__einheit", orderable=False)
    booked = NumberColumn("× Faktor")
    reported = NumberColumn("Gemeldet")
    difference = NumberColumn("Unterschied")
    unit = tables.Column("Einheit", accessor="eintrag__einheit", orderable=False)
    verdict = tables.Column("Ergebnis")

    def render_booked(self, value: Decimal, column: NumberColumn) -> str:
        return column.render(round_quantity(value))

    render_reported = render_booked


def meldungen(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    listed = vertrag.verzeichnis.exists()
    return list_page(
        request,
        MeldungTable,
        vertrag.meldungen.annotate(count=Count("zeilen")).order_by("-nummer"),
        title="Monatsmeldungen",
        empty="Noch keine Meldung. Der Auftragnehmer meldet hier jeden Monat die Mengen der Stoffe im Verzeichnis.",
        search=["nummer", "bemerkung"],
        filters=MeldungFilter,
        template="gleitung/meldungen.html",
        listed=listed,
        may_report=listed and holds(user_of(request), vertrag, *PARTIES),
        missing=reminders.missing_in(vertrag),
        **under("meldungen", vertrag),
    )


def zeilen(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    return list_page(
        request,
        ZeileTable,
        Zeile.objects.filter(vertrag=vertrag)
        .standing()
        .select_related("meldung")
        .order_by("monat", "rang", "pk"),
        title="Gültige Zeilen",
        empty="Noch keine angenommene Zeile.",
        search=["oz", "stoff", "beleg", "nachunternehmer"],
        filters=ZeileFilter,
        template="gleitung/meldungen_list.html",
        intro="Alle angenommenen Zeilen, die nicht ersetzt sind. Mit ihnen wird gerechnet.",
        **under("meldungen", vertrag),
    )


@remembered
def _compared(vertrag: Vertrag) -> list[comparison.Line]:
    return sorted(
        comparison.compare(vertrag, list(verzeichnis(vertrag))), key=lambda line: not line.difference
    )


def abgleich(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    return list_page(
        request,
        AbgleichTable,
        list(_compared(vertrag)),
        title="Abgleich mit dem Mengenbuch",
        empty="Zu den OZ des Verzeichnisses ist noch nichts gebucht oder gemeldet.",
        template="gleitung/meldungen_list.html",
        intro="Je Eintrag und Monat, Abweichungen zuerst. Als gemeldet zählt auch, was noch auf die Annahme wartet.",
        **under("meldungen", vertrag),
    )

"""The journal of a contract, and that of the authority."""

from itertools import islice
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from billing.revision.views.common import akte_of, audited, in_akte
from contracts.vergabe.models import Vergabe
from foundation.accounts.access import user_of
from foundation.accounts.models import User
from foundation.journal import services as journal
from foundation.journal.models import Entry
from foundation.web.lists import DayFilter, Table, list_page

# By the app of an entry's subject.
_OF_VERTRAG = {
    "vertrag": "Vertrag",
    "mengen": "Nachweise",
    "aufmass": "Mengenberechnung",
    "gleitung": "Gleitung",
    "rechnung": "Rechnungen",
    "revision": "Prüfung",
}
_OF_AUTHORITY = {"accounts": "Verwaltung", "preise": "Preisreihen", "vergabe": "Vergaben"}


def _subject_url(record: Entry) -> str:
    return reverse("revision:subject", args=[record.pk])


class JournalTable(Table):
    number = tables.Column("Nr.", attrs={"cell": {"class": "num"}})
    time = tables.Column("Zeit", attrs={"td": {"class": "nowrap"}})
    person = tables.Column("Person")
    text = tables.Column("Vorgang", orderable=False)
    subject_type = tables.Column("Bereich", linkify=_subject_url)

    def render_subject_type(self, value: str) -> str:
        return (_OF_VERTRAG | _OF_AUTHORITY).get(value.partition(".")[0], "Sonstiges")


def _area_filter(areas: dict[str, str]) -> django_filters.Filter:
    choices = [(f"{app}.", label) for app, label in areas.items()]
    return django_filters.ChoiceFilter("subject_type", "startswith", label="Bereich", choices=choices)


class JournalFilter(django_filters.FilterSet):
    bereich = _area_filter(_OF_VERTRAG)
    von = DayFilter("time", "date__gte", label="ab")
    bis = DayFilter("time", "date__lte", label="bis")


class AuthorityFilter(JournalFilter):
    bereich = _area_filter(_OF_AUTHORITY)


def _authority_akten(user: User) -> dict[str, str]:
    tenders = Vergabe.objects.visible_to(user).only("nummer")
    return {user.akte: "Behörde"} | {each.akte: f"Vergabe {each.nummer}" for each in tenders}


def _journal_page(
    request: HttpRequest, table: type[Table], akten: list[str], **options: Any
) -> HttpResponseBase:
    entries: QuerySet[Entry] = Entry.objects.filter(akte__in=akten).defer("data")
    checked = None
    if "pruefen" in request.GET:
        checked = {"problems": list(islice((text for akte in akten for text in journal.problems(akte)), 50))}
    return list_page(
        request,
        table,
        entries.order_by("-number" if len(akten) == 1 else "-pk"),
        empty="Das Journal hat noch keinen Eintrag.",
        search=["text", "person"],
        template="revision/journal.html",
        checked=checked,
        **options,
    )


def of_vertrag(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = akte_of(request, vertrag_id)
    return _journal_page(
        request, JournalTable, [vertrag.akte], title="Journal", filters=JournalFilter, **in_akte(vertrag)
    )


def of_authority(request: HttpRequest) -> HttpResponseBase:
    audited(request)
    names = _authority_akten(user_of(request))

    class AuthorityTable(JournalTable):
        akte = tables.Column("Akte", orderable=False)

        class Meta(Table.Meta):
            sequence = ("akte", "...")

        def render_akte(self, value: str) -> str:
            return names[value]

    return _journal_page(
        request, AuthorityTable, list(names), title="Journal der Behörde", filters=AuthorityFilter
    )


@require_safe
def subject(request: HttpRequest, entry_id: int) -> HttpResponse:
    """Leads from an entry to what it is about, so that a page of entries need not load their subjects."""
    user, entry = user_of(request), get_object_or_404(Entry, pk=entry_id)
    kind, _, pk = entry.akte.partition(":")
    if kind == "vertrag":
        back = reverse("revision:akte", args=[akte_of(request, int(pk)).pk])
    elif user.authority_roles and entry.akte in _authority_akten(user):
        back = reverse("revision:journal")
    else:
        raise Http404
    found = entry.subject_for(user)
    for target in (found, getattr(found, "vergabe", None), getattr(found, "vertrag", None)):
        if target and hasattr(target, "get_absolute_url"):
            return redirect(target)
    messages.info(request, f"Zu Eintrag {entry.number} gibt es keine eigene Seite.")
    return redirect(back)

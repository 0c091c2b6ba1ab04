"""Audit notes and their answers."""

from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.text import Truncator

from billing.revision import services
from billing.revision.forms import NoteForm, ReplyForm
from billing.revision.models import Bemerkung, Status
from billing.revision.views.common import akte_of, audited, in_akte
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.web.lists import Table, list_page
from foundation.web.pages import form_page, posted


class NoteTable(Table):
    nummer = tables.Column("Bemerkung", linkify=True, attrs={"td": {"class": "nowrap"}})
    topic = tables.Column("zu", linkify=True, orderable=False)
    text = tables.Column("Text", orderable=False)
    person = tables.Column("von")
    time = tables.Column("am", attrs={"td": {"class": "nowrap"}})
    status = tables.Column("Stand")

    def render_nummer(self, value: int) -> str:
        return f"Nr. {value}"

    def render_text(self, value: str) -> str:
        return Truncator(value).chars(160)

    def value_text(self, value: str) -> str:
        return value


class AllNotesTable(NoteTable):
    vertrag = tables.Column("Vertrag", accessor="vertrag__nummer")

    class Meta(Table.Meta):
        sequence = ("vertrag", "...")


class NoteFilter(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(label="Stand", choices=Status.choices)


def _list(request: HttpRequest, table: type[Table], vertraege: Any, **context: Any) -> HttpResponseBase:
    rows: QuerySet[Bemerkung] = Bemerkung.objects.visible_to(user_of(request)).filter(vertrag__in=vertraege)
    return list_page(
        request,
        table,
        rows.select_related("vertrag", "rechnung", "nachweis").order_by("-pk"),
        title="Prüfungsbemerkungen",
        empty="Noch keine Bemerkung. Die Revision schreibt sie im Vertrag unter „Prüfung und Journal“.",
        search=["text", "person", "vertrag__nummer"],
        filters=NoteFilter,
        template="revision/list.html",
        intro="Die Revision fragt, die Behörde antwortet. Der Auftragnehmer sieht davon nichts.",
        **context,
    )


def of_authority(request: HttpRequest) -> HttpResponseBase:
    return _list(request, AllNotesTable, audited(request))


def of_vertrag(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = akte_of(request, vertrag_id)
    return _list(request, NoteTable, [vertrag], **in_akte(vertrag))


def _suggested(request: HttpRequest, vertrag: Vertrag) -> dict[str, Any]:
    """The invoice or record from whose page the auditor came."""
    pk = request.GET.get("nachweis", "")[:18]
    record = vertrag.nachweise.filter(pk=pk).values("art", "nummer").first() if pk.isdecimal() else None
    return dict(record or {"rechnung": request.GET.get("rechnung")})


def create(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = akte_of(request, vertrag_id, Role.REVISION)
    return form_page(
        request,
        NoteForm(vertrag, initial=_suggested(request, vertrag), **posted(request)),
        lambda data: services.write_note(
            user_of(request), vertrag, data["text"], rechnung=data["rechnung"], nachweis=data["nachweis"]
        ),
        title="Prüfungsbemerkung schreiben",
        button="Bemerkung speichern",
        intro="Die Bemerkung lässt sich nicht mehr ändern. Der Auftragnehmer sieht sie nicht.",
        cancel=reverse("revision:notes", args=[vertrag.pk]),
        **in_akte(vertrag),
    )


def detail(request: HttpRequest, bemerkung_id: int) -> HttpResponse:
    note = find(request, Bemerkung, bemerkung_id)
    act = services.close_note if "close" in request.POST else services.reply
    return form_page(
        request,
        ReplyForm(**posted(request)),
        lambda data: act(user_of(request), note, data["text"]).bemerkung,
        title=str(note),
        template="revision/note.html",
        note=note,
        **in_akte(note.vertrag),
    )

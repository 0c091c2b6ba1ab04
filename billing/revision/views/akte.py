"""A contract's flags, files and Prüfakten."""

from collections import Counter

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import filesizeformat

from billing.revision import files, services
from billing.revision.flagged import shown_flags
from billing.revision.views.common import akte_of, in_akte
from foundation.accounts.access import user_of
from foundation.documents import queue
from foundation.documents.models import Document
from foundation.web.lists import Table, list_page
from foundation.web.pages import form_methods


class FlagTable(Table):
    kind = tables.Column("Art", linkify=lambda record: record.url or None)
    text = tables.Column("Befund", orderable=False)


class FileFilter(django_filters.FilterSet):
    art = django_filters.ChoiceFilter(
        label="Art", choices=[*files.GROUPS.items(), ("anlage", files.OTHER_GROUP)], method="by_group"
    )

    def by_group(self, rows: QuerySet[Document], _name: str, purpose: str) -> QuerySet[Document]:
        return (
            rows.filter(purpose=purpose)
            if purpose in files.GROUPS
            else rows.exclude(purpose__in=files.GROUPS)
        )


def flags(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = akte_of(request, vertrag_id)
    found, kind, words = (
        shown_flags(vertrag),
        request.GET.get("art", ""),
        request.GET.get("q", "").lower().split(),
    )
    shown = [
        flag
        for flag in found
        if kind in ("", flag.kind) and all(word in f"{flag.kind} {flag.text}".lower() for word in words)
    ]
    return list_page(
        request,
        FlagTable,
        shown,
        title="Auffälligkeiten",
        empty="Nichts gefunden. Bitte ändern Sie die Suche." if found else "Zurzeit ist nichts auffällig.",
        template="revision/flags.html",
        kinds=sorted(Counter(flag.kind for flag in found).items()),
        kind=kind,
        **in_akte(vertrag),
    )


def documents(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = akte_of(request, vertrag_id)
    owners = files.Owners(vertrag)

    class FileTable(Table):
        name = tables.Column("Datei", linkify=True)
        purpose = tables.Column("Art")
        subject_id = tables.Column("gehört zu", orderable=False)
        created_at = tables.Column("gespeichert am", attrs={"td": {"class": "nowrap"}})
        size = tables.Column("Größe", attrs={"cell": {"class": "num"}})
        sha256 = tables.Column("Prüfsumme", orderable=False, attrs={"td": {"class": "hash nowrap"}})

        def render_purpose(self, record: Document) -> str:
            return files.group_of(record)

        def render_subject_id(self, record: Document) -> str:
            return owners.of(record)

        def render_size(self, value: int) -> str:
            return filesizeformat(value)

        def render_sha256(self, value: str) -> str:
            return f"{value[:12]}…"

        def value_sha256(self, value: str) -> str:
            return value

    return list_page(
        request,
        FileTable,
        files.stored_in(vertrag).order_by("-pk"),
        title="Dateien",
        empty="Noch keine Datei. Hier erscheint alles, was hochgeladen oder gesiegelt wird.",
        search=["name", "sha256"],
        filters=FileFilter,
        template="revision/list.html",
        **in_akte(vertrag),
    )


@form_methods
def pruefakte(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    vertrag = akte_of(request, vertrag_id)
    if request.method == "POST":
        services.request_pruefakte(user_of(request), vertrag)
        return redirect("revision:pruefakte", vertrag.pk)
    context = {
        "title": "Prüfakte",
        "jobs": queue.of(vertrag).filter(kind=services.PRUEFAKTE_JOB).order_by("-pk")[:10],
        "unfinished": files.unfinished_in(vertrag).count(),
    }
    return render(request, "revision/pruefakte.html", context | in_akte(vertrag))

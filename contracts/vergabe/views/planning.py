from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from contracts.vergabe import plan
from contracts.vergabe.forms import PreisForm, SeenForm, StoffForm, StoffPositionForm, VergabeForm
from contracts.vergabe.models import Stoff, Vergabe
from contracts.vergabe.services import planning
from foundation.accounts.access import find, require, user_of
from foundation.accounts.roles import Role
from foundation.documents import queue, store
from foundation.errors import Refusal
from foundation.journal.models import Entry
from foundation.web.grid import grid
from foundation.web.lists import EuroColumn, Table, list_page
from foundation.web.pages import form_page, posted


class VergabenTable(Table):
    nummer = tables.Column("Nummer", linkify=True)
    bezeichnung = tables.Column("Bezeichnung")
    klausel = tables.Column("Gleitklausel")
    eroeffnung = tables.DateColumn(verbose_name="Eröffnung")
    schaetzwert = EuroColumn("Schätzung netto")
    status = tables.Column("Stand")


class JournalTable(Table):
    number = tables.Column("Nr.")
    time = tables.DateTimeColumn(verbose_name="Zeit")
    person = tables.Column("Person")
    text = tables.Column("Vorgang")


def frame(request: HttpRequest, vergabe: Vergabe) -> dict[str, Any]:
    """For the pages that carry the tender's tabs."""
    return {
        "vergabe": vergabe,
        "title": str(vergabe),
        "editable": vergabe.is_open and user_of(request).is_verwaltung,
    }


def vergaben(request: HttpRequest) -> HttpResponseBase:
    user = user_of(request)
    require(user, user.behoerde, Role.VERWALTUNG, Role.REVISION)
    return list_page(
        request,
        VergabenTable,
        Vergabe.objects.visible_to(user),
        title="Vergaben",
        empty="Noch keine Vergabe. Die Verwaltung legt sie an, bevor die Unterlagen versandt werden.",
        search=["nummer", "bezeichnung"],
        template="vergabe/list.html",
    )


def create(request: HttpRequest) -> HttpResponse:
    user, form = user_of(request), VergabeForm(**posted(request))
    require(user, user.behoerde, Role.VERWALTUNG)
    del form.fields["seen"]
    return form_page(
        request,
        form,
        lambda data: planning.create_vergabe(user, **data),
        title="Vergabe anlegen",
        button="Vergabe anlegen",
        cancel="vergabe:list",
    )


def edit(request: HttpRequest, vergabe_id: int) -> HttpResponse:
    vergabe = find(request, Vergabe, vergabe_id, Role.VERWALTUNG)
    return form_page(
        request,
        VergabeForm(instance=vergabe, initial={"seen": vergabe.version}, **posted(request)),
        lambda data: planning.update_vergabe(user_of(request), vergabe, **data),
        title=f"Vergabe {vergabe.nummer} bearbeiten",
        cancel=vergabe,
        success="Die Angaben sind gespeichert.",
    )


@require_safe
def detail(request: HttpRequest, vergabe_id: int) -> HttpResponse:
    vergabe = find(request, Vergabe, vergabe_id)
    jobs = [
        (job, job.params["state"] == planning.state_of(vergabe, job.params["paper"]))
        for job in queue.of(vergabe).filter(kind=planning.PDF_JOB).reverse()
    ]
    papers = {
        "jobs": [job for job, current in jobs if current],
        "outdated": [job.document for job, current in jobs if job.document and not current],
        "originals": store.of(vergabe, "original"),
    }
    return render(request, "vergabe/detail.html", frame(request, vergabe) | plan.context(vergabe) | papers)


def history(request: HttpRequest, vergabe_id: int) -> HttpResponseBase:
    vergabe = find(request, Vergabe, vergabe_id)
    entries = Entry.objects.filter(akte=vergabe.akte).defer("data").reverse()
    page = frame(request, vergabe)
    return list_page(request, JournalTable, entries, empty="", template="vergabe/lv.html", **page)


@require_POST
def print_paper(request: HttpRequest, vergabe_id: int, paper: str) -> HttpResponse:
    vergabe = find(request, Vergabe, vergabe_id, Role.VERWALTUNG)
    try:
        planning.request_pdf(user_of(request), vergabe, paper)
    except Refusal as refusal:
        messages.warning(request, f"Das PDF wurde nicht erstellt. {refusal}")
        return redirect(vergabe)
    return redirect(f"{vergabe.get_absolute_url()}#unterlagen")


def _stoff_page(request: HttpRequest, vergabe: Vergabe, stoff: Stoff | None) -> HttpResponse:
    preise = grid(
        request,
        PreisForm,
        "Preise je Einheit des Stoffes",
        prefix="preise",
        initial=list(stoff.preise.values(*PreisForm.Meta.fields)) if stoff else (),
    )
    positionen = grid(
        request,
        StoffPositionForm,
        "Positionen, in denen der Stoff gleitet",
        initial=list(stoff.positionen.values(*StoffPositionForm.Meta.fields)) if stoff else (),
        index=planning.oz_index(vergabe),
    )

    def save(data: dict[str, Any]) -> None:
        planning.save_stoff(
            user_of(request), vergabe, stoff, positionen=positionen.rows, preise=preise.rows, **data
        )

    return form_page(
        request,
        StoffForm(vergabe, instance=stoff, initial={"seen": vergabe.version}, **posted(request)),
        save,
        title="Stoff bearbeiten" if stoff else "Stoff hinzufügen",
        cancel=vergabe,
        success="Der Stoff ist gespeichert.",
        grids=[preise, positionen],
        template="vergabe/stoff.html",
        vergabe=vergabe,
    )


def add_stoff(request: HttpRequest, vergabe_id: int) -> HttpResponse:
    return _stoff_page(request, find(request, Vergabe, vergabe_id, Role.VERWALTUNG), None)


def edit_stoff(request: HttpRequest, stoff_id: int) -> HttpResponse:
    stoff = find(request, Stoff, stoff_id, Role.VERWALTUNG)
    return _stoff_page(request, stoff.vergabe, stoff)


def remove_stoff(request: HttpRequest, stoff_id: int) -> HttpResponse:
    stoff = find(request, Stoff, stoff_id, Role.VERWALTUNG)
    return form_page(
        request,
        SeenForm(**posted(request)),
        lambda _: planning.remove_stoff(user_of(request), stoff),
        title=f"„{stoff}“ entfernen",
        intro="Der Stoff wird mit seinen Preisen und Positionen aus dem Verzeichnis entfernt.",
        button="Stoff entfernen",
        cancel=stoff.vergabe,
    )

"""The list of days, a day's list, and signing a day's tickets."""

from datetime import date
from typing import Any

import django_tables2 as tables
from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_safe

from contracts.mengen import services as records
from contracts.mengen.forms import PaperForm
from contracts.mengen.models import HALF_SIGNED
from contracts.vertrag.models import Vertrag
from contracts.wiegeschein import days, export, flags, services
from foundation import german
from foundation.accounts.access import find, user_of
from foundation.db.fields import exact_sum
from foundation.errors import Refusal
from foundation.money import total
from foundation.web.lists import NumberColumn, Table, list_page
from foundation.web.pages import download, form_page
from foundation.workflow.forms import SignForm


def _day_url(record: dict[str, Any]) -> str:
    return reverse("wiegeschein:tag", args=[record["vertrag"], record["datum"]])


class DayTable(Table):
    datum = tables.DateColumn(verbose_name="Tagesliste", format="d.m.Y", linkify=_day_url)
    scheine = NumberColumn("Scheine", 0)
    tonnen = NumberColumn("Netto in t")
    offen = NumberColumn("Noch nicht unterzeichnet", 0)


def index(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    rows = days.visible(user_of(request), vertrag).values("vertrag", "datum").order_by("-datum")
    return list_page(
        request,
        DayTable,
        rows.annotate(
            scheine=Count("pk", filter=days.COUNTS),
            tonnen=exact_sum("netto", 3, filter=days.COUNTS),
            offen=Count("pk", filter=Q(status__in=[days.S.ENTWURF, *HALF_SIGNED])),
        ),
        title="Wiegescheine",
        empty="Noch kein Schein. Bauüberwachung und Auftragnehmer erfassen sie hier oder laden eine Liste hoch.",
        search=["scheinnummer", "fahrzeug", "waegegut", "lieferwerk", "position__oz"],
        template="wiegeschein/tage.html",
        vertrag=vertrag,
    )


def _shown(vertrag: Vertrag, counting: list[Any], flagged: list[Any]) -> dict[str, Any]:
    return {
        "vertrag": vertrag,
        "section": reverse("wiegeschein:tage", args=[vertrag.pk]),
        "totals": days.totals(counting),
        "count": len(counting),
        "netto": total(schein.netto for schein in counting),
        "flags": list(flags.of_tickets(vertrag, flagged)),
    }


@require_safe
def day(request: HttpRequest, vertrag_id: int, tag: date) -> HttpResponseBase:
    user, vertrag = user_of(request), find(request, Vertrag, vertrag_id)
    scheine, title = days.of_day(user, vertrag, tag), f"Wiegescheine vom {german.day(tag)}"
    counting = list(scheine.filter(days.COUNTS))
    if request.GET.get("export") == "xlsx":
        data = export.daily_list(f"{vertrag.nummer}: {title}", list(scheine), counting, days.totals(counting))
        return download(f"{title}.xlsx", data)
    roles = vertrag.roles_of(user)
    page = {
        "title": title,
        "tag": tag,
        "page": Paginator(scheine, days.MOST_SIGNED).get_page(request.GET.get("page")),
        "signable": roles & set(records.PARTIES) and scheine.filter(days.awaiting(user)).exists(),
        "on_paper": records.AG in roles and scheine.filter(days.awaiting(user, paper=True)).exists(),
    }
    flagged = list(scheine.filter(Q(replaced=False)).exclude(status=days.S.VERWORFEN))
    return render(request, "wiegeschein/tag.html", page | _shown(vertrag, counting, flagged))


def sign(request: HttpRequest, vertrag_id: int, tag: date, paper: bool = False) -> HttpResponse:
    user = user_of(request)
    vertrag = find(request, Vertrag, vertrag_id, *([records.AG] if paper else records.PARTIES))
    if not (scheine := days.to_sign(user, vertrag, tag, paper=paper)):
        raise Refusal(f"Vom {german.day(tag)} wartet kein Schein auf diesen Schritt.")

    def save(d: dict[str, Any]) -> None:
        if paper:
            services.close_day_on_paper(user, vertrag, tag, d["seen"], d["eingang"], *d["scan"])
        else:
            services.sign_day(user, vertrag, tag, d["seen"])

    what = f"{days.counted(len(scheine))} vom {german.day(tag)}"
    return form_page(
        request,
        (PaperForm if paper else SignForm)(request, days.content_hash(scheine)),
        save,
        title=f"{what} {'mit Papier-Unterschrift abschließen' if paper else 'prüfen und unterzeichnen'}",
        button=f"{days.counted(len(scheine))} {'wie auf dem Papier ' * paper}unterzeichnen",
        cancel=scheine[0].day_url(),
        success=f"Sie haben {what} unterzeichnet.",
        template="wiegeschein/sign.html",
        scheine=scheine,
        **_shown(vertrag, [schein for schein in scheine if not schein.annuls], scheine),
    )

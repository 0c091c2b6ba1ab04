from collections import defaultdict
from typing import Any

import django_tables2 as tables
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Max
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase

from billing.preise import fetching, services
from billing.preise.forms import QuelleForm, ReiheForm, WertForm
from billing.preise.models import Abruf, Reihe, Wert
from billing.preise.readers import same_code
from foundation.accounts.access import find, require, user_of
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.web.grid import grid
from foundation.web.lists import NumberColumn, Table, list_page
from foundation.web.pages import form_page, next_page, posted

_USUAL_SOURCE = {"index": "Statistisches Bundesamt (Destatis)", "bunker": "Bunker Index", "kurs": "EZB"}
_FLAGS = {"p": "vorläufig", "r": "berichtigt", "e": "endgültig", "s": "geschätzt", "A": "normal"}


class ReihenTable(Table):
    bezeichnung = tables.Column("Bezeichnung", linkify=True)
    code = tables.Column("Nummer")
    art = tables.Column("Art")
    basis = tables.Column("Basis")
    monate = NumberColumn("Monate", 0)
    letzter = tables.Column("Werte bis")


class WerteTable(Table):
    monat = tables.Column("Monat")
    wert = NumberColumn("Wert", 1)
    kennzeichen = tables.Column("Kennzeichen")
    quelle = tables.Column(
        "Quelle", linkify=lambda record: record.document and record.document.get_absolute_url()
    )
    erfasst_am = tables.DateTimeColumn(verbose_name="erfasst am")
    erfasst_von = tables.Column("von", default="automatisch", orderable=False)
    earlier = tables.TemplateColumn(
        verbose_name="Frühere Fassungen", template_name="preise/_earlier.html", orderable=False
    )

    def render_kennzeichen(self, record: Wert) -> str:
        return _FLAGS.get("p" if record.provisional else record.kennzeichen, record.kennzeichen)


def reihen(request: HttpRequest) -> HttpResponseBase:
    user = user_of(request)
    if user.is_contractor:
        raise PermissionDenied("Die Preisreihen führt der Auftraggeber.")
    rows = Reihe.objects.visible_to(user).annotate(
        monate=Count("werte__monat", distinct=True), letzter=Max("werte__monat")
    )
    failed = Abruf.objects.filter(reihe__behoerde=user.behoerde_id, erfolgreich=False)
    return list_page(
        request,
        ReihenTable,
        rows.order_by("name"),
        title="Preisreihen",
        empty="Noch keine Preisreihe. Die Verwaltung lädt eine Datei von Destatis hoch oder legt eine Reihe an.",
        search=["name"],
        template="preise/list.html",
        failed=[abruf for abruf in failed.select_related("reihe") if fetching.service_of(abruf.reihe)],
    )


def create(request: HttpRequest) -> HttpResponse:
    user, back = user_of(request), next_page(request)
    require(user, user.behoerde, Role.VERWALTUNG)

    def save(data: dict[str, Any]) -> Any:
        reihe = services.create_reihe(user, **data)
        return back or reihe

    return form_page(
        request,
        ReiheForm(**posted(request)),
        save,
        title="Preisreihe anlegen",
        button="Reihe anlegen",
        cancel=back or "preise:list",
        success="Die Preisreihe ist angelegt.",
    )


def detail(request: HttpRequest, reihe_id: int) -> HttpResponseBase:
    reihe = find(request, Reihe, reihe_id)
    versions: defaultdict[Any, list[Any]] = defaultdict(list)
    for wert in reihe.werte.select_related("document", "erfasst_von").reverse():
        versions[wert.monat].append(wert)
    for latest, *earlier in versions.values():
        latest.earlier = earlier
    others = reihe.behoerde.reihen.exclude(basis=reihe.basis)
    return list_page(
        request,
        WerteTable,
        [each[0] for each in versions.values()],
        title=str(reihe),
        empty="Noch keine Werte. Die Verwaltung trägt sie ein oder lädt eine Preisdatei hoch.",
        template="preise/reihe.html",
        reihe=reihe,
        gaps=[m for m in min(versions).through(max(versions)) if m not in versions] if versions else [],
        other_bases=[other for other in others if same_code(other.code, reihe.code)],
        service=fetching.service_of(reihe),
        abruf=Abruf.objects.filter(reihe=reihe).first(),
    )


def werte(request: HttpRequest, reihe_id: int) -> HttpResponse:
    reihe = find(request, Reihe, reihe_id, Role.VERWALTUNG)
    rows = grid(request, WertForm, f"Werte ({reihe.basis})")

    def save(data: dict[str, Any]) -> None:
        typed = {}
        for row in rows.rows:
            if row["monat"] in typed:
                raise Refusal(f"Der Monat {row['monat']} steht in mehreren Zeilen.")
            typed[row["monat"]] = row["wert"]
        if not typed:
            raise Refusal("Bitte tragen Sie mindestens einen Monat mit seinem Wert ein.")
        services.set_values(user_of(request), reihe, typed, **data)

    return form_page(
        request,
        QuelleForm(initial={"quelle": _USUAL_SOURCE[reihe.art]}, **posted(request)),
        save,
        title=f"Werte eintragen: {reihe}",
        intro="Sie können auch zwei Spalten aus Excel einfügen. Um einen Wert zu berichtigen, tragen Sie seinen "
        "Monat noch einmal ein; der alte Wert bleibt als frühere Fassung erhalten.",
        button="Werte speichern",
        cancel=next_page(request) or reihe,
        success="Die Werte sind gespeichert.",
        grids=[rows],
        template="preise/werte.html",
    )

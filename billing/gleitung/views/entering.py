"""The ways to enter a Monatsmeldung other than by upload."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_safe

from billing.gleitung import comparison, reminders, spreadsheets
from billing.gleitung.forms.meldung import CoverForm, NilForm, RowForm, typed
from billing.gleitung.models import Monatsmeldung, Zeile
from billing.gleitung.rows import Verzeichnis, labelled
from billing.gleitung.services import meldung as services
from billing.gleitung.views.frame import under
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.errors import Refusal
from foundation.months import Month
from foundation.web.grid import grid
from foundation.web.pages import download, form_methods, form_page, posted

MOST_TYPED = 500
_MOST_OFFERED = 30


def _after_submitting(request: HttpRequest, meldung: Monatsmeldung) -> str:
    """Staff go straight on to check and sign what they entered."""
    if user_of(request).is_contractor:
        messages.success(request, f"{meldung} ist eingereicht.")
        return meldung.get_absolute_url()
    return reverse("gleitung:accept", args=[meldung.pk])


def _button(request: HttpRequest) -> str:
    return "Einreichen" if user_of(request).is_contractor else "Weiter zur Annahme"


def _grid_page(
    request: HttpRequest,
    verzeichnis: Verzeichnis,
    shown: Sequence[Zeile],
    *,
    replaces: Zeile | None = None,
    bemerkung: str = "",
    **page: Any,
) -> HttpResponse:
    user, vertrag = user_of(request), verzeichnis.vertrag
    initial = [typed(row) for row in shown]
    lines = grid(
        request, RowForm, "Mengen", initial=initial, verzeichnis=verzeichnis, staff=not user.is_contractor
    )

    def save(data: dict[str, Any]) -> str:
        rows = [row for line in lines.rows for row in line["rows"]]
        for row in rows:
            row.ersetzt = replaces
        return _after_submitting(request, services.submit(user, vertrag, rows, data["cover"]))

    return form_page(
        request,
        CoverForm(user, initial={"bemerkung": bemerkung}, **posted(request)),
        save,
        button=_button(request),
        cancel=replaces.meldung if replaces else reverse("gleitung:meldungen", args=[vertrag.pk]),
        grids=[lines],
        template="gleitung/meldung_form.html",
        **page | under("meldungen", vertrag),
    )


def new(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    verzeichnis = Verzeichnis(find(request, Vertrag, vertrag_id, *services.PARTIES))
    offered = verzeichnis.entries if len(verzeichnis.entries) <= _MOST_OFFERED else []
    return _grid_page(
        request,
        verzeichnis,
        [labelled(Zeile(eintrag=entry, bezug="")) for entry in offered],
        title="Monatsmeldung eingeben",
        intro="Melden Sie die Menge in der Einheit der Position oder in der des Stoffs. "
        "Zeilen ohne Monat und Menge entfallen.",
    )


@form_methods
def from_mengenbuch(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    verzeichnis = Verzeichnis(find(request, Vertrag, vertrag_id, *services.PARTIES))
    rows = sorted(comparison.unreported(verzeichnis.vertrag, verzeichnis.entries), key=lambda row: row.monat)
    if not rows and request.method != "POST":
        messages.info(
            request, "Im Mengenbuch steht für Einbau und Verwendung nichts, was noch zu melden wäre."
        )
        return redirect("gleitung:meldungen", vertrag_id)
    intro = "Diese Mengen sind gebucht und noch nicht gemeldet. Tragen Sie Nachunternehmer bitte nach."
    if len(rows) > MOST_TYPED:
        intro += f" Es sind die frühesten {MOST_TYPED} von {len(rows)} Zeilen; die übrigen folgen danach."
    return _grid_page(
        request,
        verzeichnis,
        rows[:MOST_TYPED],
        bemerkung="Aus dem Mengenbuch gefüllt.",
        title="Monatsmeldung aus dem Mengenbuch",
        intro=intro,
    )


def can_retype(meldung: Monatsmeldung) -> bool:
    returned = meldung.status == services.S.ZURUECKGEGEBEN and meldung.art == Monatsmeldung.Art.MELDUNG
    return returned and meldung.zeilen.count() <= MOST_TYPED


def again(request: HttpRequest, monatsmeldung_id: int) -> HttpResponse:
    meldung = find(request, Monatsmeldung, monatsmeldung_id, *services.PARTIES)
    if not can_retype(meldung):
        raise Refusal(
            f"Überarbeiten lässt sich nur eine zurückgegebene Meldung mit bis zu {MOST_TYPED} Zeilen."
        )
    return _grid_page(
        request,
        Verzeichnis(meldung.vertrag),
        list(meldung.zeilen.select_related("eintrag__position")),
        title=f"{meldung} überarbeiten",
        intro="Die überarbeitete Meldung erhält eine neue Nummer. Bitte fügen Sie Anlagen noch einmal bei.",
    )


def correct(request: HttpRequest, zeile_id: int) -> HttpResponse:
    row = find(request, Zeile, zeile_id, *services.PARTIES)
    return _grid_page(
        request,
        Verzeichnis(row.vertrag),
        [row],
        replaces=row,
        title=f"{row} berichtigen",
        intro="Nach der Annahme ersetzen diese Zeilen die bisherige; sie bleibt durchgestrichen sichtbar. "
        "So reichen Sie auch den Nachweis für einen Nachunternehmer nach oder teilen eine Zeile auf. "
        "Die Menge 0 hebt die Zeile auf.",
    )


def _month_due(vertrag: Vertrag) -> Month:
    return next(iter(reminders.missing_in(vertrag)), reminders.last_month())


def nil(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    user, vertrag = user_of(request), find(request, Vertrag, vertrag_id, *services.PARTIES)
    return form_page(
        request,
        NilForm(user, initial={"monat": _month_due(vertrag)}, **posted(request)),
        lambda data: _after_submitting(
            request, services.submit_nil(user, vertrag, data["monat"], data["cover"])
        ),
        title="Fehlanzeige",
        intro="Damit melden Sie, dass in einem Monat kein Stoff des Verzeichnisses angefallen ist.",
        button=_button(request),
        cancel=reverse("gleitung:meldungen", args=[vertrag.pk]),
        template="gleitung/meldung_form.html",
        **under("meldungen", vertrag),
    )


@require_safe
def blank(request: HttpRequest, vertrag_id: int) -> HttpResponseBase:
    vertrag = find(request, Vertrag, vertrag_id)
    return download(*spreadsheets.blank_meldung(vertrag, _month_due(vertrag)))

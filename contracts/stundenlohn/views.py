from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from contracts.mengen import services as records
from contracts.stundenlohn import forms, services
from contracts.stundenlohn.models import Stundenlohnzettel, Stundenzeile
from contracts.vertrag.models import Vertrag
from contracts.vertrag.oz_field import Positions
from foundation import german
from foundation.accounts.access import find, user_of
from foundation.web.grid import grid
from foundation.web.pages import form_page, posted


def _frame(vertrag: Vertrag) -> dict[str, Any]:
    return {"vertrag": vertrag, "section": reverse("mengen:nachweise", args=[vertrag.pk])}


def _page(
    request: HttpRequest,
    vertrag: Vertrag,
    title: str,
    source: Stundenlohnzettel | None = None,
    *,
    editing: bool = False,
    ersetzt: Stundenlohnzettel | None = None,
) -> HttpResponse:
    """`source` fills the page, and is the draft that is saved to when `editing`."""
    user, head, rows = user_of(request), {"datum": timezone.localdate(), "ort": vertrag.baustelle}, []
    if source:
        head = {name: getattr(source, name) for name in forms.HeadForm.base_fields}
        rows = [{name: getattr(line, name) for name in forms.LineRow.base_fields} for line in source.lines]
        if ersetzt:
            # What was struck out by an objection must not come back unnoticed.
            accepted = zip(rows, (line.anerkannt for line in source.lines), strict=True)
            rows = [row | {"menge": menge} for row, menge in accepted if menge]
        elif not editing:
            head |= {"datum": None, "bemerkung": ""}
    form = forms.HeadForm(initial=head, **posted(request))
    form.fields["datum"].widget.attrs["autofocus"] = not form.is_bound
    lines = grid(request, forms.LineRow, "Zeilen", initial=rows, positions=Positions(vertrag))

    def save(data: dict[str, Any]) -> Stundenlohnzettel:
        fields = dict(data)
        version, zeilen = fields.pop("version"), [Stundenzeile(**row) for row in lines.rows]
        if source and editing:
            return services.change_zettel(user, source, version, zeilen, **fields)
        return services.create_zettel(user, vertrag, Stundenlohnzettel(**fields, ersetzt=ersetzt), zeilen)

    frame = _frame(vertrag)
    return form_page(
        request,
        form,
        save,
        title=title,
        button="Entwurf speichern",
        cancel=source or frame["section"],
        grids=[lines],
        intro="Eine Zeile je Arbeitskraft, Gerät oder Aufwand. Die Menge gilt in der Einheit der OZ, bei "
        "Arbeitskräften und Geräten in Stunden: 7,5 sind siebeneinhalb Stunden.",
        **frame,
    )


def new(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    return _page(request, find(request, Vertrag, vertrag_id, *records.PARTIES), "Neuer Stundenlohnzettel")


def edit(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    zettel = find(request, Stundenlohnzettel, nachweis_id, *records.PARTIES)
    if request.method != "POST":
        records.require_own_draft(user_of(request), zettel)
    return _page(request, zettel.vertrag, f"{zettel} bearbeiten", zettel, editing=True)


def copy(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    zettel = find(request, Stundenlohnzettel, nachweis_id, *records.PARTIES)
    return _page(request, zettel.vertrag, "Neuer Stundenlohnzettel", zettel)


def replace(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    zettel = find(request, Stundenlohnzettel, nachweis_id, *records.PARTIES)
    records.require_in_force(zettel)
    return _page(request, zettel.vertrag, f"{zettel} ersetzen", zettel, ersetzt=zettel)


def receive(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    user, zettel = user_of(request), find(request, Stundenlohnzettel, nachweis_id, records.AG)
    records.require_own_draft(user, zettel)
    earlier = {"eingang": zettel.eingang, "rueckgabe": zettel.rueckgabe} if zettel.eingang else {}

    def save(d: dict[str, Any]) -> Stundenlohnzettel:
        name, scan = d["scan"]
        return services.receive_paper(
            user, zettel, d["seen"], d["eingang"], name, scan, rueckgabe=d["rueckgabe"]
        )

    return form_page(
        request,
        forms.ReceiptForm(request, zettel.content_hash(), initial=earlier),
        save,
        title=f"{zettel}: {services.RECEIVE.button}",
        button="Übereinstimmung mit dem Papier und Eingang bestätigen",
        cancel=zettel,
        template="stundenlohn/receive.html",
        nachweis=zettel,
        anlagen=zettel.anlagen.select_related("document"),
        flags=list(zettel.flags()),
        **_frame(zettel.vertrag),
    )


def objections(request: HttpRequest, nachweis_id: int) -> HttpResponse:
    user, zettel = user_of(request), find(request, Stundenlohnzettel, nachweis_id, records.AG)
    services.require_objectable(zettel)
    claimed = [
        {
            "nr": line.nr,
            "bezeichnung": line.bezeichnung,
            "menge": f"{german.number(line.menge)} {line.einheit}",
        }
        for line in zettel.lines
    ]
    rows = grid(request, forms.ObjectionRow, "Zeilen", initial=claimed, fixed=True)

    def save(data: dict[str, Any]) -> Stundenlohnzettel:
        raised = {r["nr"]: (r["anerkannt"], r["grund"]) for r in rows.rows if r["anerkannt"] is not None}
        return services.object_to(user, zettel, data["seen"], raised)

    return form_page(
        request,
        forms.SeenForm(initial={"seen": zettel.content_hash()}, **posted(request)),
        save,
        title=f"Einwendungen zu {zettel}",
        button="Einwendungen vermerken",
        cancel=zettel,
        success="Die Einwendungen sind vermerkt. Sie gelten erst, wenn Sie den Zettel fristgerecht unterzeichnen.",
        intro="Füllen Sie nur die Zeilen aus, die Sie beanstanden. Eine Einwendung bleibt auf dem Zettel "
        "stehen; eine spätere zur selben Zeile tritt an ihre Stelle.",
        grids=[rows],
        template="stundenlohn/objections.html",
        nachweis=zettel,
        **_frame(zettel.vertrag),
    )

"""Drafting an invoice and handing it in."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from billing.rechnung.forms.claim import EditHeadForm, HeadForm, LinesForm, ReceiveForm
from billing.rechnung.models import Rechnung
from billing.rechnung.services import claim
from billing.rechnung.services.steps import AN, CHECKERS, ENTERING
from billing.rechnung.views.common import LINES_A_PAGE, frame
from billing.rechnung.views.reading import figures
from contracts.mengen import ledger
from contracts.vertrag.models import Vertrag
from foundation.accounts.access import find, user_of
from foundation.accounts.roles import Role
from foundation.web.lists import searched
from foundation.web.pages import form_page, posted
from foundation.workflow.forms import SignForm


def create(request: HttpRequest, vertrag_id: int) -> HttpResponse:
    """With `vorlage`, the draft starts as a copy of that rejected invoice."""
    vertrag = find(request, Vertrag, vertrag_id, *ENTERING)
    rejected = vertrag.rechnungen.filter(status=Rechnung.Status.ZURUECKGEWIESEN)
    model = next((each for each in rejected if str(each.pk) == request.GET.get("vorlage")), None)
    today = timezone.localdate()
    initial = {
        **(vars(model) if model else {"art": Rechnung.Art.ABSCHLAG, "stichtag": today}),
        "datum": today,
    }
    return form_page(
        request,
        HeadForm(initial=initial, **posted(request)),
        lambda data: claim.create(
            user_of(request), vertrag, claim.copied_lines(model) if model else None, **data
        ),
        title="Rechnung stellen" if user_of(request).is_contractor else "Papierrechnung erfassen",
        intro=f"Der Entwurf übernimmt die Mengen aus {model or 'dem Mengenbuch'}. Sie können sie danach ändern.",
        button="Entwurf anlegen",
        cancel=vertrag,
        vertrag=vertrag,
    )


def _draft(request: HttpRequest, rechnung_id: int, *roles: Role) -> Rechnung:
    rechnung = find(request, Rechnung, rechnung_id, *roles)
    claim.require_own_draft(user_of(request), rechnung)
    return rechnung


def edit(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    draft = _draft(request, rechnung_id, *ENTERING)
    form = EditHeadForm(initial=vars(draft), **posted(request))
    if draft.original:
        for name in ("nummer", "datum", "gleitung_gefordert", "betrag_gefordert"):
            form.fields[name].disabled = True
    return form_page(
        request,
        form,
        lambda data: claim.change(user_of(request), draft, **data),
        title=f"{draft} bearbeiten",
        cancel=draft,
        **frame(draft),
    )


def quantities(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    draft = _draft(request, rechnung_id, *ENTERING)
    form = LinesForm(initial={"version": draft.version}, **posted(request))
    offered = draft.vertrag.positionen.recordable().defer("langtext")
    found = searched(offered, ["oz", "kurztext"], request.GET.get("q", ""))
    page = Paginator(found, LINES_A_PAGE).get_page(request.GET.get("page"))
    positions = list(offered.filter(pk__in=form.posted_keys("menge")) if form.is_bound else page)
    claimed = dict(draft.zeilen.filter(position__in=positions).values_list("position", "menge"))
    booked = ledger.sums(draft.vertrag.buchungen.filter(position__in=positions, datum__lte=draft.stichtag))
    rows = [
        (p, booked.get(p.pk, 0), form.add_quantity(p.pk, f"Menge zu OZ {p.oz}", claimed.get(p.pk)))
        for p in positions
    ]

    def save(data: dict[str, Any]) -> str | None:
        claim.set_claims(
            user_of(request), draft, data["version"], {p.pk: data[f"menge_{p.pk}"] for p in positions}
        )
        return request.get_full_path() if page.has_other_pages() else None

    return form_page(
        request,
        form,
        save,
        title=f"Mengen zu {draft}",
        intro="Jede Menge zählt vom Baubeginn an, schließt also frühere Rechnungen ein.",
        success="Die Mengen sind gespeichert.",
        cancel=draft,
        template="rechnung/quantities.html",
        rows=rows,
        page=page,
        **frame(draft),
    )


def submit(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    draft = _draft(request, rechnung_id, AN)
    page = figures(request, draft)
    return form_page(
        request,
        SignForm(request, page["shown"].content_hash),
        lambda data: claim.submit(user_of(request), draft, data["seen"]),
        title=f"{draft} prüfen und einreichen",
        button="Rechnung einreichen",
        success="Die Rechnung ist eingereicht.",
        cancel=draft,
        template="rechnung/sign.html",
        declaration="Mit dem Einreichen geht die Rechnung der Behörde zu. Danach lässt sie sich nicht mehr ändern.",
        **page,
    )


def receive(request: HttpRequest, rechnung_id: int) -> HttpResponse:
    draft = _draft(request, rechnung_id, *CHECKERS)
    page = figures(request, draft)
    form = ReceiveForm(request, page["shown"].content_hash)
    if draft.original:
        del form.fields["scan"]

    def save(data: dict[str, Any]) -> Rechnung:
        return claim.receive(user_of(request), draft, data["seen"], data["eingang"], data.get("scan"))

    return form_page(
        request,
        form,
        save,
        title=f"Eingang von {draft} erfassen",
        button="Eingang erfassen",
        success="Der Eingang ist erfasst.",
        cancel=draft,
        template="rechnung/sign.html",
        declaration="Sie bestätigen, dass diese Angaben der Rechnung des Auftragnehmers entsprechen.",
        **page,
    )

"""A form or an address that names a row of another contract or authority is refused."""

import pytest
from django.forms import ModelChoiceField
from django.urls import reverse

from billing.preise.models import Reihe
from billing.rechnung.models import Rechnung
from billing.rechnung.services import bauabzug
from contracts.vertrag.oz_field import PositionField
from contracts.vertrag.services import nachtrag
from foundation.accounts.models import Firma, User
from foundation.imports import services as imports
from tests.site.access.scene import DAY, FOREIGN, INTERNAL
from tests.site.access.table import CASES
from tests.site.access.visits import as_shown, fields_of, holds

pytestmark = pytest.mark.django_db


def test_every_choice_of_a_row_refuses_a_foreign_one(scene, visit):
    abroad = scene.abroad
    foreign = {
        Firma: [abroad.firma],
        User: [abroad.bau, abroad.an, scene.rival.an, scene.world.revision],
        Reihe: [scene.foreign_reihe],
        Rechnung: [scene.foreign_invoice],
    }
    tried = set()
    # The change of series is chosen in the address.
    for case in (case for case in CASES if len(case.methods) == 3 and case.route != "gleitung:wechsel"):
        who, url = case.allowed[0], case.url(scene)
        page = visit(who, url)
        for field in (each for each in fields_of(page) if not each.field.disabled):
            if isinstance(field.field, ModelChoiceField):
                values = [row.pk for row in foreign[field.field.queryset.model]]
            elif isinstance(field.field, PositionField):
                values = [FOREIGN.oz]
            else:
                continue
            for value in values:
                answer = visit(who, url, data=as_shown(page) | {field.html_name: value})
                assert [f for f in fields_of(answer) if f.html_name == field.html_name and f.errors], (
                    url,
                    value,
                )
                assert not answer.written
            tried.add(f"{case.route} {field.name}")
    assert tried >= {
        *("vertrag:create firma", "vertrag:members auftragnehmer", "accounts:user-edit firma"),
        *("gleitung:eintrag-add reihe", "gleitung:eintrag-add position", "gleitung:zuschlag firma"),
        *("aufmass:new position", "stundenlohn:new position", "wiegeschein:new position"),
        "revision:note-new rechnung",
    }


def test_an_entry_cannot_move_to_another_authoritys_series(scene, visit):
    url = f"{reverse('gleitung:wechsel', args=[scene.eintrag.pk])}?reihe={scene.foreign_reihe.pk}"
    answer = visit("V", url, data={"reason": "Neu", "seen": "0"})
    assert "reihe" in answer.context["form"].errors
    assert not answer.written
    assert not holds(answer.body, INTERNAL)


@pytest.mark.parametrize(
    ("route", "who", "row", "model"),
    [
        ("rechnung:quantities", "N", "their_invoice", "rechnung_rechnungszeile"),
        ("rechnung:check", "B", "received", "rechnung_korrektur"),
    ],
)
def test_an_invoice_takes_no_quantity_for_another_contracts_position(scene, visit, route, who, row, model):
    url = reverse(route, args=[getattr(scene, row).pk])
    version = {"version": as_shown(visit(who, url))["version"]}
    for world, taken in ((scene.world, True), (scene.rival, False)):
        key = world.position("01.0010").pk
        answer = visit(who, url, data=version | {f"menge_{key}": "3", f"grund_{key}": "Nachgemessen"})
        assert (model in answer.written) is taken


def test_a_row_in_the_address_must_belong_to_the_row_before_it(scene, visit):
    rival = scene.rival
    bauabzug.add_freistellung(rival.pruefung, rival.vertrag, nummer="2", von=DAY, bis=DAY)
    for who, route, rows in [
        ("N", "mengen:detach", (scene.their_draft, scene.our_attachment)),
        ("B", "aufmass:assign", (scene.reserved_sheet, scene.foreign_sheet.messungen.get())),
        ("P", "rechnung:freistellung-revoke", (scene.vertrag, rival.firma.freistellungen.get())),
    ]:
        assert visit(who, reverse(route, args=[row.pk for row in rows]), "POST").status_code == 404


def test_a_foreign_row_in_the_query_fills_no_form(scene, visit):
    invoice, sheet = scene.foreign_invoice.pk, scene.foreign_sheet.pk
    for who, route in (("N", "rechnung:create"), ("R", "revision:note-new")):
        url = (
            f"{reverse(route, args=[scene.vertrag.pk])}?vorlage={invoice}&rechnung={invoice}&nachweis={sheet}"
        )
        page = visit(who, url)
        assert not as_shown(page).get("nummer")
        assert as_shown(page).get("rechnung") != str(invoice)


def test_uploaded_positions_cannot_go_into_another_firms_nachtrag(scene, visit):
    theirs = nachtrag.offer(scene.rival.an, scene.rival.vertrag, titel="Zaun", angeboten_am=DAY)
    table = b"OZ;Kurztext;Menge;Einheit;EP\n95.0010;Zaun;3;m;20\n"
    url = imports.receive(scene.world.an, scene.vertrag, "Nachtrag.csv", table, "lv").get_absolute_url()
    shown = as_shown(visit("N", url))
    assert "vertrag_position" in visit("N", url, data=shown | {"target": scene.offer.pk}).written
    assert "target" in visit("N", url, data=shown | {"target": theirs.pk}).context["form"].errors


def test_a_row_to_replace_is_never_taken_from_the_form(scene, visit):
    url = reverse("gleitung:new", args=[scene.vertrag.pk])
    typed = {"rows-0-monat": "08/2013", "rows-0-menge": "1", "rows-0-soll_monat": "07/2013"}
    smuggled = {"rows-0-ersetzt": scene.reported_row.pk, "herkunft": "auftraggeber", "status": "angenommen"}
    client_data = as_shown(visit("N", url)) | typed | smuggled
    assert visit.client.post(url, client_data).status_code == 302
    made = scene.vertrag.meldungen.first()
    assert (made.status, made.herkunft) == ("eingereicht", "auftragnehmer")
    assert list(made.zeilen.values_list("ersetzt", "soll_monat")) == [(None, None)]

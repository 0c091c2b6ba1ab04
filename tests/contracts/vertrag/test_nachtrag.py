from datetime import date
from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from contracts.vertrag import sums
from contracts.vertrag.lv.model import Lv, LvPosition
from contracts.vertrag.services import corrections
from contracts.vertrag.services import nachtrag as services
from foundation.documents import store
from foundation.errors import Refusal
from tests.contracts.vertrag.pages import auftragssumme, rows, submit, url

WHOLE, DAY = D("659477.50"), date(2013, 6, 1)


@pytest.fixture
def nachtrag(world):
    offer = services.offer(world.an, world.vertrag, titel="Fels", angeboten_am=DAY)
    services.add_positions(world.an, offer, Lv((LvPosition("N1.10", "Fels lösen", D(10), "m³", D(100)),)))
    return offer


def test_the_contractor_offers_and_only_the_verwaltung_orders(world, client_of):
    firm, office = client_of(world.an), client_of(world.verwaltung)
    submit(firm, url("nachtrag-create", world.vertrag), titel="Fels")
    offer = world.vertrag.nachtraege.get()
    firm.post(url("nachtrag-type", offer), rows(("N1.10", "Fels lösen", "10", "m3", "100")))
    firm.post(url("nachtrag-attach", offer), {"file": SimpleUploadedFile("Kalkulation.pdf", b"%PDF-1")})
    assert "Kalkulation.pdf" in office.get(url("nachtrag", offer)).text
    assert "Über Nachtrag 1 entscheiden" in office.get("/").text
    assert "1.000,00" in firm.get(url("nachtraege", world.vertrag)).text
    assert auftragssumme(world) == WHOLE
    assert firm.get(url("nachtrag-order", offer)).status_code == 403
    stranger = client_of(world.other_contractor())
    assert stranger.get(url("nachtrag", offer)).status_code == 404
    assert stranger.get(store.of(offer).get().get_absolute_url()).status_code == 404
    submit(
        office, url("nachtrag-order", offer), seen=office.get(url("nachtrag-order", offer)).context["seen"]
    )
    assert auftragssumme(world) == WHOLE + 1000
    assert (
        "nicht mehr ändern"
        in firm.post(url("nachtrag-type", offer), rows(("N1.20", "Mehr", "1", "t", "1"))).text
    )
    assert firm.get(url("position-edit", world.position("N1.10"))).status_code == 403


def test_an_offer_that_changed_since_it_was_shown_is_not_ordered(world, nachtrag):
    seen = services.content_hash(nachtrag)
    corrections.change_position(world.an, world.position("N1.10"), ep=D(900))
    with pytest.raises(Refusal, match="hat sich geändert"):
        services.order(world.verwaltung, nachtrag, DAY, seen)


def test_an_offer_without_a_price_is_not_ordered(world, nachtrag):
    corrections.change_position(world.an, world.position("N1.10"), ep=None)
    with pytest.raises(Refusal, match=r"fehlt bei OZ: N1\.10"):
        services.order(world.verwaltung, nachtrag, DAY, services.content_hash(nachtrag))


def test_a_refused_offer_is_closed_until_it_is_offered_again(world, nachtrag, client_of):
    client_of(world.verwaltung).post(url("nachtrag-refuse", nachtrag), {"reason": "Im LV enthalten"})
    assert not world.vertrag.positionen.recordable().filter(oz="N1.10").exists()
    with pytest.raises(Refusal, match="abgelehnt"):
        corrections.change_position(world.an, world.position("N1.10"), ep=D(90))
    client_of(world.an).post(url("nachtrag-reopen", nachtrag), {"reason": "Neuer Preis"})
    assert corrections.change_position(world.an, world.position("N1.10"), ep=D(90)).ep == 90


def test_a_zuschlag_bills_within_its_nachtrag_and_is_refused_on_the_hauptauftrag(world, nachtrag, client_of):
    firm, address = client_of(world.an), url("nachtrag-zuschlag", nachtrag)
    zuschlag = {"oz": "N1.20", "kurztext": "Nacht", "zuschlag_prozent": "25"}
    assert "nicht auf OZ 01.0010 gelten" in submit(firm, address, basis="1.10", **zuschlag).text
    submit(firm, address, basis="N1.10", **zuschlag)
    edit = url("position-edit", world.position("N1.20"))
    assert "nicht auf OZ 01.0010 gelten" in submit(firm, edit, basis="1.10").text
    services.order(world.verwaltung, nachtrag, DAY, services.content_hash(nachtrag))
    assert sums.leistung(world.vertrag, {"N1.10": D(4)}).netto == 500

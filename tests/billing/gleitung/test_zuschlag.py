from datetime import date
from decimal import Decimal as D

import pytest
from django.db import DatabaseError, transaction
from django.urls import reverse

from billing.gleitung.services.zuschlag import award
from billing.preise.services import create_reihe
from contracts.vergabe.models import Vergabe
from contracts.vergabe.services import bidding
from contracts.vertrag.lv.gaeb import read_gaeb
from contracts.vertrag.models import Vertrag
from foundation.errors import Refusal
from foundation.months import Month
from tests.billing.preise.test_values import betonstahl
from tests.contracts.vergabe.tender import add_bid, add_stoff, set_rules, tender
from tests.samples import sample
from tests.world import World


def give(world, angebot, **fields):
    return award(
        world.verwaltung, angebot, **{"anschrift": "Hof 9", "auftragsdatum": date(2013, 2, 1)} | fields
    )


def test_the_bid_becomes_the_contract_and_the_tender_freezes(world):
    vergabe = tender(world)
    reihen = {add_stoff(world, vergabe).pk: betonstahl(world)}
    angebot = add_bid(world, vergabe, "Bieter A", 400, nachlass_prozent=D(2))
    vertrag = give(world, angebot, reihen=reihen)
    assert (vertrag.firma.name, vertrag.nachlass_prozent, vertrag.auftragssumme) == ("Bieter A", 2, 90_258)
    assert (vertrag.klausel.versand, vertrag.klausel.eroeffnung) == (Month(2012, 11), Month(2013, 1))
    entry = vertrag.verzeichnis.get()
    assert (entry.basiswert_1, entry.position.ep, entry.position.langtext) == (D("300.33"), 400, "B500B")
    with pytest.raises(Refusal, match="Zuschlag ist erteilt"):
        give(world, angebot, reihen=reihen, nummer="A-2")
    with pytest.raises(DatabaseError), transaction.atomic():
        vergabe.angebote.update(lohngleitung=1)


def test_225a_takes_the_bidders_material_price(world):
    vergabe = tender(world, klausel="225a")
    stoff = add_stoff(world, vergabe, preise=[])
    angebot, reihen = add_bid(world, vergabe, "A", 400), {stoff.pk: betonstahl(world)}
    with pytest.raises(Refusal, match="Stoffpreis des Bieters fehlt"):
        give(world, angebot, reihen=reihen)
    bidding.save_angebot(world.verwaltung, vergabe, angebot, stoffpreise={stoff.pk: D("312.5")})
    assert give(world, angebot, reihen=reihen).verzeichnis.get().basiswert_2 == D("312.5")


def test_376b_takes_port_levy_and_both_fuels(world):
    vergabe = tender(world, klausel="376-B", hafen="Rotterdam", ebv=D("3.56"))
    mgo = add_stoff(world, vergabe, name="MGO", treibstoff="bunker", faktor="0.42")
    diesel = add_stoff(world, vergabe, name="Diesel", treibstoff="diesel", dichte=D("0.845"))
    bunker, kurs = (create_reihe(world.verwaltung, bezeichnung=art, art=art) for art in ("bunker", "kurs"))
    reihen = dict.fromkeys((mgo.pk, diesel.pk), bunker)
    vertrag = give(world, add_bid(world, vergabe, "A", 400), reihen=reihen, kursreihe=kurs)
    klausel = vertrag.klausel
    assert (klausel.hafen, klausel.ebv, klausel.angebotsfrist) == ("Rotterdam", D("3.56"), Month(2012, 12))
    assert list(vertrag.verzeichnis.values_list("faktor", "marktpreis", "dichte")) == [
        (D("0.42"), None, None),
        (1, D("300.33"), D("0.845")),
    ]


def test_a_series_of_another_good_leaves_no_half_contract(world):
    vergabe = tender(world)
    reihen = {add_stoff(world, vergabe).pk: betonstahl(world, code="23 99 13 200")}
    with pytest.raises(Refusal, match="Preisreihe"):
        give(world, add_bid(world, vergabe, "A", 400), reihen=reihen)
    assert (Vertrag.objects.count(), world.behoerde.firmen.count(), Vergabe.objects.get().is_open) == (
        1,
        1,
        True,
    )


def test_a_second_rank_needs_a_reason_and_a_missing_price_an_agreement(world):
    vergabe = tender(world, klausel="keine")
    set_rules(world, vergabe)
    add_bid(world, vergabe, "A", 400)
    second, out = (
        add_bid(world, vergabe, "B", 500, schild=None),
        add_bid(world, vergabe, "C", 1, ausschluss="spät"),
    )
    with pytest.raises(Refusal, match="nicht in der Wertung"):
        give(world, out, grund="billig")
    with pytest.raises(Refusal, match="begründen"):
        give(world, second)
    with pytest.raises(Refusal, match=r"01\.0040"):
        give(world, second, grund="Technischer Wert")
    with pytest.raises(Refusal, match="inzwischen geändert"):
        give(world, second, seen=1)
    assert give(world, second, grund="Technischer Wert", preise={"01.0040": D(0)}).auftragssumme == 112_000


def test_the_bvbs_bid_keeps_its_total_as_a_contract(world):
    lv, bid = (read_gaeb(sample(f"gaeb/AVA_3.3.{phase}").read_bytes()) for phase in ("X81", "X84"))
    angebot = bidding.save_angebot(world.verwaltung, tender(world, lv, klausel="keine"), bieter="A", file=bid)
    assert give(world, angebot).auftragssumme == D("1421003968.15")


def test_from_tender_to_contract_in_the_browser(browse):
    world = World()
    betonstahl(world)
    page = browse(world.verwaltung, reverse("vergabe:list"))

    def click(name, role="link"):
        page.get_by_role(role, name=name).click()

    def fill(**values):
        for name, value in values.items():
            page.fill(f"[name='{name}']", value)

    def type_into(name, *cells):
        page.focus(f"[name='{name}']")
        page.keyboard.type("\n".join(cells))

    click("Vergabe anlegen")
    fill(nummer="A-1", bezeichnung="Brücke", schaetzwert="90000", versand="15.11.2012")
    fill(angebotsfrist="2.1.2013", eroeffnung="2.1.2013", fertigstellung="20.12.2013")
    page.check("[name=verzicht_ausgeschlossen]")
    click("Vergabe anlegen", "button")
    click("Positionen eingeben")
    type_into("rows-0-oz", "01.0010", "Betonstahl", "200", "t")
    click("LV speichern", "button")
    click("Stoff hinzufügen")
    fill(name="Betonstahl", gp_nummer="24 10 62 100", preisrisiko="Schrottpreis")
    type_into("preise-0-von", "Werk 1", "290", "Werk 2", "300", "Werk 3", "310")
    type_into("rows-0-oz", "1.10", "1")
    click("Speichern", "button")
    page.get_by_text("Alle geprüften Voraussetzungen").wait_for()
    click("Angebote und Wertung")
    click("Angebot eingeben")
    fill(bieter="Musterbau GmbH", nachlass_prozent="2")
    type_into("preise-01.0010", "400")
    click("Angebot speichern", "button")
    click("Zuschlag erteilen")
    fill(auftragsdatum="1.2.2013")
    click("Vertrag anlegen", "button")
    page.get_by_text("Der Vertrag ist aus dem Angebot angelegt").wait_for()
    vertrag = Vergabe.objects.get().vertrag
    assert (vertrag.firma, vertrag.auftragssumme, vertrag.verzeichnis.get().basiswert_1) == (
        world.firma,
        78_400,
        300,
    )

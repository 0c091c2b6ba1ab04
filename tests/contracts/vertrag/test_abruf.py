from datetime import date
from decimal import Decimal as D

import pytest

from contracts.vertrag import sums
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.services.abruf import call_off, take_back
from contracts.vertrag.services.lv import add_lv
from foundation.errors import Refusal
from tests.contracts.vertrag.pages import auftragssumme, submit, url
from tests.records import measure
from tests.world import World

DAY = date(2013, 3, 1)
LV = Lv(
    abschnitte=(
        LvSection("1", "Asphalt", nachlass_betrag=D(100)),
        LvSection("2", "Pflaster", nachlass_prozent=D(10), in_summe=False),
    ),
    positionen=(
        LvPosition("1.1", "Decke", D(10), "m²", D(100), abschnitt="1"),
        LvPosition("2.1", "Steine", D(10), "m²", D(150), Art.WAHL, "2", in_summe=False),
        LvPosition("2.2", "Sand", D(10), "t", D(50), Art.WAHL, "2", in_summe=False),
        LvPosition("3.1", "Pumpe", D(5), "d", D(40), Art.BEDARF, in_summe=False),
    ),
)


@pytest.fixture
def world(db):
    return World(LV)


def billable(world):
    return [position.oz for position in world.vertrag.positionen.billable()]


def test_a_bedarfsposition_counts_once_it_is_called_off(world, client_of):
    assert (auftragssumme(world), billable(world)) == (900, ["1.1"])
    submit(client_of(world.bau), url("call-off", world.vertrag) + "?oz=3.1", am="01.03.2013")
    assert (auftragssumme(world), billable(world)) == (1100, ["1.1", "3.1"])
    assert client_of(world.an).get(url("call-off", world.vertrag)).status_code == 403


def test_a_wahl_section_replaces_its_grund_section_with_their_discounts(world):
    call_off(world.verwaltung, world.vertrag, "2", DAY, ersetzt="1")
    assert (auftragssumme(world), billable(world)) == (1800, ["2.1", "2.2"])
    assert sums.leistung(world.vertrag, {"2.1": D(2)}).netto == 270
    take_back(world.verwaltung, world.vertrag, "2", "Irrtum")
    assert (auftragssumme(world), billable(world)) == (900, ["1.1"])


@pytest.mark.parametrize(
    ("auswahl", "ersetzt", "message"),
    [
        ("2.1", "1", "nur als Ganzes"),
        ("2", "", "Welche Grundposition"),
        ("1.1", "", "enthält keine"),
        ("3.1", "1.1", "Nur eine Wahlposition"),
        ("7", "", "gibt es im LV nicht"),
    ],
)
def test_an_unclear_call_off_is_refused(world, auswahl, ersetzt, message):
    with pytest.raises(Refusal, match=message):
        call_off(world.verwaltung, world.vertrag, auswahl, DAY, ersetzt)


def test_a_wahl_section_takes_no_position_that_would_be_billed_without_a_call_off(world):
    with pytest.raises(Refusal, match="nur Wahlpositionen"):
        add_lv(world.verwaltung, world.vertrag, Lv((LvPosition("2.3", "Fugen", D(1), "m", D(1)),)))


def test_booked_work_is_neither_replaced_nor_taken_back(world):
    call_off(world.bau, world.vertrag, "3.1", DAY)
    measure(world, {"1.1": "1", "3.1": "1"})
    with pytest.raises(Refusal, match="nicht mehr ersetzen"):
        call_off(world.bau, world.vertrag, "2", DAY, "1.1")
    with pytest.raises(Refusal, match="nicht mehr zurücknehmen"):
        take_back(world.bau, world.vertrag, "3.1", "Irrtum")

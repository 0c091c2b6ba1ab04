"""Records that were signed as evidence count once their position is billed by their kind."""

from contracts.mengen import ledger
from contracts.vertrag.services.corrections import set_abrechnungsart
from tests.contracts.stundenlohn import sheets
from tests.contracts.wiegeschein import tickets
from tests.records import confirm, measure


def bill_by(world, oz, art):
    set_abrechnungsart(world.verwaltung, world.vertrag, oz, art)


def booked(world, oz):
    return ledger.quantities(world.vertrag).get(world.position(oz).pk, 0)


def test_signed_tickets_post_but_neither_replaced_ones_nor_drafts(world):
    steel = {"position": world.position("01.0010")}
    old, _ = tickets.enter(world, steel, steel)
    tickets.sign(world)
    tickets.enter(world, steel | {"ersetzt": old, "brutto": old.brutto - 5})
    tickets.sign(world)
    tickets.enter(world, steel)
    assert booked(world, "01.0010") == 0
    bill_by(world, "01.0010", "wiegeschein")
    assert booked(world, "01.0010") == 25 + 20


def test_a_stundenlohnzettel_posts_only_the_lines_that_were_evidence(world):
    stoff = {"art": "stoff", "position": world.position("01.0030"), "menge": 2}
    sheets.sign(world.bau, sheets.submit(world, {}, stoff))
    bill_by(world, "01.0030", "stundenlohn")
    assert (booked(world, "02.0030"), booked(world, "01.0030")) == (8, 2)


def test_a_confirmed_mengenberechnung_waits_in_a_correction(world):
    bill_by(world, "01.0010", "soll_daten")
    blatt = measure(world, {"01.0010": "7", "01.0020": "3"})
    bill_by(world, "01.0010", "aufmass")
    confirm(world, blatt.berechnungen.open().get())
    assert (booked(world, "01.0010"), booked(world, "01.0020")) == (7, 3)

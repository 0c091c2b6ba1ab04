"""A small tender. Its prices are invented, and the expected sums are model-calculated."""

from datetime import date
from decimal import Decimal as D

from contracts.vergabe.services import bidding, planning
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection

LV = Lv(
    abschnitte=(LvSection("01", "Brücke"),),
    positionen=(
        LvPosition("01.0010", "Betonstahl", D(200), "t", None, abschnitt="01", langtext="B500B"),
        LvPosition("01.0020", "Geländer Stahl", D(100), "m", None, abschnitt="01"),
        LvPosition("01.0021", "Geländer Alu", D(100), "m", None, Art.WAHL, "01", in_summe=False),
        LvPosition("01.0030", "Pumpe", D(10), "d", None, Art.BEDARF, "01", in_summe=False),
        LvPosition("01.0040", "Schild", D(2), "St", None, abschnitt="01"),
    ),
)
FACTS = {
    "nummer": "A-1",
    "bezeichnung": "Brücke",
    "schaetzwert": D(100_000),
    "versand": date(2012, 11, 15),
    "angebotsfrist": date(2012, 12, 31),
    "eroeffnung": date(2013, 1, 2),
    "fertigstellung": date(2013, 12, 20),
    "verzicht_ausgeschlossen": True,
}
QUOTES = [{"von": f"Lieferant {n}", "preis": D(preis)} for n, preis in enumerate((290, 300, 311), 1)]


def tender(world, lv=LV, **fields):
    vergabe = planning.create_vergabe(world.verwaltung, **FACTS | fields)
    return planning.set_lv(world.verwaltung, vergabe, lv) if lv else vergabe


def add_stoff(world, vergabe, oz="01.0010", faktor="1", **fields):
    usual = {
        "name": "Betonstahl",
        "gp_nummer": "24 10 62 100",
        "preisrisiko": "Schrottpreis",
        "preise": QUOTES,
    }
    usual["positionen"] = [{"oz": oz, "faktor": D(faktor)}]
    return planning.save_stoff(world.verwaltung, vergabe, **usual | fields)


def add_bid(world, vergabe, bieter, stahl, schild=D(50), **fields):
    preise = {"01.0010": D(stahl), "01.0020": D(120), "01.0021": D(110), "01.0030": D(40), "01.0040": schild}
    return bidding.save_angebot(world.verwaltung, vergabe, bieter=bieter, preise=preise, **fields)


def set_rules(world, vergabe):
    bidding.set_rules(
        world.verwaltung, vergabe, wahlgruppen=[[["01.0020"], ["01.0021"]]], unwesentlich=["01.0040"]
    )
    vergabe.refresh_from_db()

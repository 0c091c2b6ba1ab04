"""A tender before its award, with three invented bids."""

from datetime import date
from decimal import Decimal as D

from contracts.vergabe.services import bidding, planning
from contracts.vertrag.lv.model import Lv, LvPosition
from stoffpreis.demo.office import Office

LV = Lv(
    (
        LvPosition("01.0010", "Betonstahl B500B liefern und einbauen", D(180), "t", None),
        LvPosition("01.0020", "Beton C35/45 für Rahmen und Flügel", D(1150), "m³", None),
        LvPosition("01.0030", "Bauschild aufstellen", D(1), "St", None),
    )
)
BIDS = {
    "Musterbau GmbH": (1210, 236, 950),
    "Beispiel Ingenieurbau AG": (1165, 251, 1200),
    "Probe Tiefbau KG": (1290, 244, 700),
}


def build(office: Office) -> None:
    admin = office.verwaltung
    vergabe = planning.create_vergabe(
        admin,
        nummer="2026-021",
        bezeichnung="Ersatzneubau der Bachbrücke",
        schaetzwert=D(520_000),
        versand=date(2026, 8, 10),
        angebotsfrist=date(2026, 9, 15),
        eroeffnung=date(2026, 9, 15),
        fertigstellung=date(2027, 11, 30),
        verzicht_ausgeschlossen=True,
    )
    vergabe = planning.set_lv(admin, vergabe, LV)
    planning.save_stoff(
        admin,
        vergabe,
        name="Betonstahl",
        gp_nummer="24 10 62 100",
        preisrisiko="Der Index stieg von 12/2025 bis 06/2026 um mehr als 14 %.",
        preise=[{"von": f"Lieferant {n}", "preis": D(preis)} for n, preis in enumerate((668, 684, 691), 1)],
        positionen=[{"oz": "01.0010", "faktor": D(1)}],
    )
    for bieter, preise in BIDS.items():
        by_oz = {position.oz: D(preis) for position, preis in zip(LV.positionen, preise, strict=True)}
        bidding.save_angebot(admin, vergabe, bieter=bieter, preise=by_oz)

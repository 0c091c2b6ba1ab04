"""Dredging under Formblatt 376-B. The dollar rates are the ECB's; fuel prices, EBV and density are invented."""

from datetime import date
from decimal import Decimal as D
from typing import Any

from billing.gleitung.services import klausel
from contracts.vertrag.lv.model import Lv, LvPosition
from foundation.months import Month
from stoffpreis.demo.office import Office, Site

HOPPER, INJECTION = "01.0010", "02.0010"
LV = Lv(
    (
        LvPosition(HOPPER, "Hopperbagger einsetzen", D(300), "h", D(1900)),
        LvPosition(INJECTION, "Wasserinjektionsgerät einsetzen", D(1200), "h", D(850)),
    )
)
# Monthly means of the European Central Bank's daily reference rates.
DOLLARS = {
    "2022-12": "1.0589",
    "2023-01": "1.0769",
    "2023-05": "1.08675",
    "2023-09": "1.0684",
    "2024-09": "1.1106",
}
MGO = {"2022-12": "905", "2023-01": "940", "2023-05": "690", "2023-09": "985", "2024-09": "660"}
HOURS = {Month(2023, 5): ("62.5", "260"), Month(2023, 9): ("30", "171.25"), Month(2024, 9): ("88", "340")}


def build(office: Office) -> None:
    site = Site(
        office,
        LV,
        nummer="2023-007",
        bezeichnung="Unterhaltungsbaggerung im Hafen",
        baustelle="Hafenzufahrt Musterstadt",
        auftragsdatum=date(2023, 2, 20),
    )
    vertrag, admin = site.vertrag, office.verwaltung
    rates = office.series(
        DOLLARS, "EZB, Monatsmittel der Referenzkurse", bezeichnung="US-Dollar je Euro", art="kurs"
    )
    mgo = office.series(
        MGO, "für die Demo erfunden", bezeichnung="MGO Bremerhaven (erfundene Preise)", art="bunker"
    )
    months: dict[str, Any] = {"versand": Month(2022, 12), "eroeffnung": Month(2023, 1)}
    klausel.set_terms(
        admin, vertrag, art="376-B", hafen="Bremerhaven", kursreihe=rates, ebv=D("3.56"), **months
    )
    diesel: dict[str, Any] = {
        "stoff": "Diesel",
        "treibstoff": "diesel",
        "marktpreis": D(1150),
        "dichte": D("0.845"),
    }
    bunker: dict[str, Any] = {"stoff": "MGO", "treibstoff": "bunker"}
    for oz, faktor, fuel in [
        (HOPPER, "0.42", bunker),
        (INJECTION, "0.31", bunker),
        (INJECTION, "0.035", diesel),
    ]:
        position = vertrag.positionen.get(oz=oz)
        klausel.add_eintrag(
            admin, vertrag, position=position, reihe=mgo, zeitpunkt="verwendung", faktor=D(faktor), **fuel
        )

    for monat, hours in HOURS.items():
        worked = dict(zip((HOPPER, INJECTION), hours, strict=True))
        lines = [
            site.line(oz, "Einsatzstunden laut Tagesberichten", h.replace(".", ","))
            for oz, h in worked.items()
        ]
        site.post(site.sheet(monat.last_day, "Hafenzufahrt", lines))
        site.report(monat, worked)
    site.pay(
        site.certify(site.invoice("B-1", date(2023, 9, 30), on_paper=date(2023, 10, 16))), date(2023, 11, 2)
    )
    site.certify(site.invoice("B-2", date(2024, 9, 30)), steps=1)

"""A settled contract: the Betonstahl example of the Richtlinie zu Formblatt 225, with its figures."""

from datetime import date
from decimal import Decimal as D
from typing import Any

from billing.gleitung.services import klausel
from billing.rechnung.services import bauabzug, conditions, payment
from contracts.vertrag.lv.model import Lv, LvPosition, LvSection
from foundation.months import Month
from stoffpreis.demo.office import Office, Site

LV = Lv(
    abschnitte=(LvSection("01", "Widerlager"), LvSection("02", "Überbau")),
    positionen=(
        LvPosition("01.0010", "Betonstahl in Widerlager einbauen", D(200), "t", D(400), abschnitt="01"),
        LvPosition("01.0020", "Beton C30/37 für Widerlager", D(1400), "m³", D("148.50"), abschnitt="01"),
        LvPosition("02.0010", "Betonstahl in Überbau einbauen", D(1000), "t", D(450), abschnitt="02"),
        LvPosition("02.0020", "Abdichtung der Fahrbahntafel", D(4200), "m²", D("31.20"), abschnitt="02"),
    ),
)
INDEX = {"2012-11": "117.3", "2013-01": "115.2", "2013-07": "118.0", "2013-08": "119.0", "2013-10": "124.8"}


def build(office: Office) -> None:
    site = Site(
        office,
        LV,
        nummer="2013-014",
        bezeichnung="Neubau der Talbrücke",
        baustelle="Ortsumgehung Musterstadt",
        auftragsdatum=date(2013, 2, 18),
        beginn=date(2013, 7, 1),
        ende=date(2013, 12, 20),
        einbehalt_prozent=D(5),
        sicherheit_prozent=D(5),
        maengelsicherheit_prozent=D(3),
    )
    vertrag = site.vertrag
    reihe = office.series(
        INDEX,
        "Beispiel der Richtlinie zu 225",
        bezeichnung="Betonstahl (Beispiel 2013)",
        code="241062100",
        basis="2010",
    )
    klausel.set_terms(office.verwaltung, vertrag, versand=Month(2012, 11), eroeffnung=Month(2013, 1))
    for position in vertrag.positionen.filter(einheit="t"):
        klausel.add_eintrag(
            office.verwaltung, vertrag, position=position, stoff="Betonstahl", reihe=reihe, basiswert_1=D(300)
        )
    valid: dict[str, Any] = {"von": date(2013, 1, 1), "bis": date(2015, 12, 31)}
    bauabzug.add_freistellung(office.pruefung, vertrag, art="bescheinigung", nummer="Beispiel 1", **valid)

    for datum, ort in [(date(2013, 7, 29), "Widerlager A"), (date(2013, 8, 28), "Widerlager B")]:
        steel = site.line("01.0010", "Bewehrung nach Stahlliste", "100")
        site.post(
            site.sheet(
                datum, ort, [steel, site.line("01.0020", "Schaft", laenge="24.5", breite="3.2", hoehe="8.9")]
            )
        )
        site.report(Month.of(datum), {"01.0010": "100"})
    site.pay(
        site.certify(site.invoice("A-1", date(2013, 8, 31), on_paper=date(2013, 9, 5))), date(2013, 9, 20)
    )

    site.post(
        site.sheet(date(2013, 10, 30), "Überbau", [site.line("02.0010", "Bewehrung nach Stahlliste", "1000")])
    )
    site.report(Month(2013, 10), {"02.0010": "1000"})
    site.pay(
        site.certify(site.invoice("A-2", date(2013, 10, 31), on_paper=date(2013, 11, 18))), date(2013, 12, 4)
    )

    site.post(
        site.sheet(
            date(2013, 12, 4),
            "Überbau",
            [site.line("02.0020", "Fahrbahntafel", laenge="287.4", breite="14.5")],
        )
    )
    conditions.record_abnahme(office.bau, vertrag, datum=date(2013, 12, 18))
    bond: dict[str, Any] = {"art": "maengel", "buerge": "Musterbank, Urkunde 4711", "betrag": D(32_000)}
    conditions.add_buergschaft(office.pruefung, vertrag, erhalten_am=date(2014, 1, 10), **bond)
    final = site.invoice(
        "S-1", date(2013, 12, 18), art="schluss", on_paper=date(2014, 1, 15), mengen={"02.0020": "4200"}
    )
    site.pay(site.certify(final), date(2014, 2, 7))
    payment.issue_mitteilung(office.pruefung, final)

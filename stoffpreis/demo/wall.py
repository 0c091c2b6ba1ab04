"""A running contract on the real Betonstahl index, where something waits for each role."""

from datetime import date, timedelta
from decimal import Decimal as D
from typing import Any

from django.utils import timezone

from billing.gleitung.services import klausel
from billing.rechnung.services import bauabzug, conditions
from billing.revision import services as revision
from contracts.aufmass.models import Sollblatt
from contracts.aufmass.services.blatt import create_blatt
from contracts.mengen import services as records
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.models import Abrechnungsart, Nachtrag
from contracts.vertrag.services import corrections, nachtrag
from foundation.months import Month
from stoffpreis.demo import dayworks
from stoffpreis.demo.office import Office, Site, picture

SETUP, STEEL, CONCRETE, RAIL, SOIL, ASPHALT = "01.0010", "02.0010", "02.0020", "02.0030", "03.0010", "03.0020"
WORKER, EXCAVATOR = "04.0010", "04.0020"
LV = Lv(
    abschnitte=(
        LvSection("01", "Baustelleneinrichtung"),
        LvSection("02", "Stützwand"),
        LvSection("03", "Radweg"),
        LvSection("04", "Stundenlohnarbeiten"),
    ),
    positionen=(
        LvPosition(
            SETUP, "Baustelle einrichten, vorhalten und räumen", D(1), "psch", D(38_500), Art.PAUSCHAL, "01"
        ),
        LvPosition(STEEL, "Betonstahl B500B liefern und einbauen", D(240), "t", D(1180), abschnitt="02"),
        LvPosition(CONCRETE, "Beton C35/45 für Stützwand", D(1900), "m³", D("212.40"), abschnitt="02"),
        LvPosition(RAIL, "Füllstabgeländer, 1,30 m hoch", D(420), "m", D("265.00"), abschnitt="02"),
        LvPosition(SOIL, "Boden lösen und abfahren", D(2600), "m³", D("24.85"), abschnitt="03"),
        LvPosition(ASPHALT, "Asphalttragschicht AC 22 T N", D(310), "t", D("98.70"), abschnitt="03"),
        LvPosition("03.0030", "Fels lösen", D(50), "m³", D(112), Art.BEDARF, "03", in_summe=False),
        LvPosition(WORKER, "Facharbeiter", D(80), "h", D("61.50"), Art.STUNDENLOHN, "04"),
        LvPosition(EXCAVATOR, "Bagger bis 20 t", D(30), "h", D(94), Art.STUNDENLOHN, "04"),
    ),
)
# Statistisches Bundesamt (Destatis), table 61241-0004, GP19-241062100, 2021=100, from 01/2024; dl-de/by-2-0.
INDEX = """
88.4 90.3 90.8 89.5 88.9 88.8 89.0 89.1 88.0 85.9 84.8 85.6
86.1 86.7 87.8 90.7 90.4 89.8 88.4 86.7 85.8 84.2 83.6 83.4
84.3 85.5 88.2 90.8 94.9 95.4 93.5 92.2 91.8
"""


def _agree(office: Office) -> Site:
    site = Site(
        office,
        LV,
        nummer="2026-003",
        bezeichnung="Stützwand und Radweg am Mühlenhang",
        baustelle="K 12, Station 0+000 bis 0+420",
        auftragsdatum=date(2026, 2, 16),
        nachlass_prozent=D("2.5"),
        skonto_prozent=D(2),
        skonto_tage=10,
        einbehalt_prozent=D(10),
        sicherheit_prozent=D(5),
        maengelsicherheit_prozent=D(3),
    )
    vertrag, admin, year = site.vertrag, office.verwaltung, timezone.localdate().year
    corrections.set_abrechnungsart(admin, vertrag, SOIL, Abrechnungsart.SOLL_DATEN)
    corrections.set_abrechnungsart(admin, vertrag, ASPHALT, Abrechnungsart.WIEGESCHEIN)
    values = {Month(2024, 1).plus(step).iso: value for step, value in enumerate(INDEX.split())}
    source = "Statistisches Bundesamt (Destatis), GENESIS 61241-0004"
    reihe = office.series(values, source, bezeichnung="Betonstahl", code="GP19-241062100", basis="2021")
    klausel.set_terms(admin, vertrag, versand=Month(2025, 12), eroeffnung=Month(2026, 1))
    steel = vertrag.positionen.get(oz=STEEL)
    klausel.add_eintrag(admin, vertrag, position=steel, stoff="Betonstahl", reihe=reihe, basiswert_1=D(620))
    conditions.add_abzug(admin, vertrag, art="umlage", text="Baustrom und Bauwasser", prozent=D("0.3"))
    valid: dict[str, Any] = {"von": date(2023, 1, 1), "bis": date(year + 1, 12, 31)}
    bauabzug.add_freistellung(office.pruefung, vertrag, art="bescheinigung", nummer="Beispiel 2", **valid)
    return site


def _wall_section(site: Site, datum: date, von: int, bis: int, steel: str) -> None:
    stations = {"von": str(von), "bis": str(bis)}
    lines = [
        site.line(STEEL, "Bewehrung nach Stahlliste", steel.replace(".", ","), **stations),
        site.line(
            CONCRETE, "Wand mit Fundament", "Trapez(0,5;0,9;3,6)+3,2*0,6", laenge=str(bis - von), **stations
        ),
    ]
    blatt = site.sheet(datum, "Stützwand", lines)
    records.attach(site.office.bau, blatt, "Querschnitt", "Skizze.png", picture("Querschnitt der Wand"))
    site.post(blatt)
    site.report(Month.of(datum), {STEEL: steel})


def _earthworks_from_the_drawing(site: Site) -> None:
    drawing = {
        "zeichnung": "Plan 7 b, Regelquerschnitt",
        "freigabe_am": date(2026, 3, 9),
        "kontrolliert": True,
    }
    draft = Sollblatt(
        datum=date(2026, 4, 24), monat=Month(2026, 4), ort="Radweg", freigabe_durch="Bauamt", **drawing
    )
    line = site.line(SOIL, "Aushub", laenge="420", breite="4.4", hoehe="1.35")
    blatt = create_blatt(site.office.bau, site.vertrag, draft, [line])
    records.attach(site.office.bau, blatt, "Freigegebener Plan", "Plan 7 b.png", picture("Plan 7 b"))
    site.post(blatt)


def _offer(site: Site, titel: str, position: LvPosition, datum: date) -> Nachtrag:
    offered = nachtrag.offer(site.office.an, site.vertrag, titel=titel, angeboten_am=datum)
    nachtrag.add_positions(site.office.an, offered, Lv((position,)))
    return offered


def _audit(site: Site) -> None:
    auditor, vertrag = site.office.revision, site.vertrag
    question = "Warum wurde weniger Beton anerkannt, als die Firma gefordert hat?"
    note = revision.write_note(auditor, vertrag, question, rechnung=vertrag.rechnungen.first())
    answer = "Gefordert waren 680 m³. Anerkannt ist die Menge aus dem gemeinsamen Aufmaß vom 28.05.2026."
    revision.reply(site.office.bau, note, answer)
    question = "Bitte erläutern Sie, wie die Ausführung nach Plan 7 b kontrolliert wurde."
    revision.write_note(auditor, vertrag, question, nachweis=vertrag.nachweise.get(art="sollblatt"))


def build(office: Office) -> None:
    site, today = _agree(office), timezone.localdate()
    drain = _offer(
        site,
        "Hangdränage",
        LvPosition("90.0010", "Dränrohr DN 150", D(140), "m", D("46.20")),
        date(2026, 4, 7),
    )
    nachtrag.order(office.verwaltung, drain, date(2026, 4, 20), nachtrag.content_hash(drain))

    _earthworks_from_the_drawing(site)
    site.post(
        site.sheet(
            date(2026, 4, 30), "Baustelle", [site.line(SETUP, "eingerichtet", prozent="60")], pauschal=True
        )
    )
    _wall_section(site, date(2026, 5, 28), 0, 150, "86.42")
    site.certify(site.invoice("2026/118", date(2026, 5, 31), mengen={CONCRETE: "680"}))

    _wall_section(site, date(2026, 6, 29), 150, 310, "92.175")
    site.post(
        site.sheet(date(2026, 6, 30), "Hang", [site.line("90.0010", "hinter der Wand", laenge="138.5")])
    )
    positions = {each.oz: each for each in site.vertrag.positionen.all()}
    dayworks.record_hours(site, positions[WORKER], positions[EXCAVATOR])
    dayworks.record_deliveries(site, positions[ASPHALT])
    site.certify(site.invoice("2026/164", date(2026, 6, 30)), steps=2)

    _audit(site)

    recently = today - timedelta(days=2)
    site.sign(
        site.sheet(recently, "Stützwand", [site.line(RAIL, "Abschnitt 1", von="0", bis="150", laenge="150")])
    )
    waiting = site.sheet(
        recently, "Stützwand", [site.line(RAIL, "Abschnitt 2", von="150", bis="310", laenge="160")]
    )
    site.sign(waiting, office.bau)
    site.report(Month(2026, 9), {STEEL: "41.3"}, accept=False)
    _offer(
        site, "Zusätzliche Treppe", LvPosition("91.0010", "Böschungstreppe", D(1), "St", D(7850)), recently
    )

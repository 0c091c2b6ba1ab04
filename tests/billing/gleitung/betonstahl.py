"""The published Betonstahl example (Fall b) on the world's contract."""

from datetime import date
from decimal import Decimal as D

from billing.gleitung.case import build_case
from billing.gleitung.klausel import compute, parse_case
from billing.gleitung.models import Zeile
from billing.gleitung.services import klausel, meldung
from billing.preise.services import create_reihe, set_values
from contracts.vertrag import sums
from foundation.months import Month

JULY, AUGUST, OCTOBER = Month(2013, 7), Month(2013, 8), Month(2013, 10)
VERSAND, EROEFFNUNG = Month(2012, 11), Month(2013, 1)
INDEX = {VERSAND: "117.3", EROEFFNUNG: "115.2", JULY: "118.0", AUGUST: "119.0", OCTOBER: "124.8"}
ROWS = [("01.0010", JULY, 100), ("01.0010", AUGUST, 100), ("01.0020", OCTOBER, 1000)]
"""They give 15.638,00 €."""
BILLED = {"01.0010": D(200), "01.0020": D(1000)}


def series(world, name, values, **fields):
    reihe = create_reihe(world.verwaltung, bezeichnung=name, **fields)
    set_values(world.verwaltung, reihe, {month: D(value) for month, value in values.items()}, "Beispiel")
    return reihe


def add_entry(world, oz, reihe, stoff="Betonstahl", **fields):
    fields = {"stoff": stoff, "reihe": reihe, "basiswert_1": D(300)} | fields
    return klausel.add_eintrag(world.verwaltung, world.vertrag, position=world.position(oz), **fields)


def agree_clause(world, **terms):
    """Returns the series."""
    reihe = series(world, "Betonstahl", INDEX, code="241062100", basis="2010")
    klausel.set_terms(world.verwaltung, world.vertrag, versand=VERSAND, eroeffnung=EROEFFNUNG, **terms)
    for oz in BILLED:
        add_entry(world, oz, reihe)
    return reihe


def entry(world, oz="01.0010"):
    return world.vertrag.verzeichnis.get(position__oz=oz)


def row(world, oz, monat, menge, **fields):
    return Zeile(eintrag=entry(world, oz), monat=monat, menge=D(menge), **fields)


def submit(world, rows):
    return meldung.submit(world.an, world.vertrag, [row(world, *each) for each in rows])


def accept(world, submitted):
    return meldung.accept(world.bau, submitted, submitted.content_hash())


def report(world, rows=ROWS):
    """One Monatsmeldung of (OZ, month, quantity), submitted and accepted."""
    return accept(world, submit(world, rows))


def case(world, mengen=BILLED, *, schluss=False, stichtag=date(2025, 12, 31)):
    vertrag = world.vertrag
    return build_case(
        vertrag,
        schluss=schluss,
        stichtag=stichtag,
        mengen=mengen,
        auftragssummen=sums.leistung(vertrag),
        abrechnungssummen=sums.leistung(vertrag, mengen),
    )


def result(world, *args, **options):
    return compute(parse_case(case(world, *args, **options)))

"""Every reference case, entered through the use cases, gives its expected rows and totals."""

from decimal import Decimal as D

import pytest

from billing.gleitung.case import price_sources
from billing.gleitung.klausel import result_json
from billing.gleitung.models import Zeile
from billing.gleitung.services import klausel, meldung
from contracts.vertrag.lv.model import Lv, LvPosition
from foundation.errors import Refusal
from foundation.months import Month
from tests.billing.gleitung import betonstahl as b
from tests.billing.gleitung.klausel.examples import NAMES, data
from tests.world import World

ORDERED = D(10000)
_TEXTS = ("art", "selbstbehalt_basis", "stoff", "treibstoff")


def _fields(given, *without):
    def read(key, value):
        if key in _TEXTS or not isinstance(value, str):
            return value
        return Month.parse(value) if "-" in value else D(value)

    return {key: read(key, value) for key, value in given.items() if key not in without}


def build(case, **terms):
    """The world and the billed quantities, which are larger than any reported one."""
    sums = {p["oz"]: (D(p["auftragssumme"]), D(p["abrechnungssumme"])) for p in case["positionen"]}
    world = World(
        Lv(tuple(LvPosition(oz, "Leistung", ORDERED, "h", s[0] / ORDERED) for oz, s in sums.items()))
    )
    rate = case["klausel"].get("kursreihe")
    reihen = {}
    for name, values in case["reihen"].items():
        kind = {"art": "kurs" if name == rate else "bunker"} if rate else {"basis": "2010"}
        reihen[name] = b.series(world, name, {Month.parse(m): v for m, v in values.items()}, **kind)
    terms = _fields(case["klausel"], "kursreihe") | {"kursreihe": reihen.get(rate)} | terms
    klausel.set_terms(world.verwaltung, world.vertrag, **terms)
    entries = {
        e["id"]: klausel.add_eintrag(
            world.verwaltung,
            world.vertrag,
            position=world.position(e["oz"]),
            reihe=reihen[e["reihe"]],
            **_fields(e, "id", "oz", "reihe"),
        )
        for e in case["verzeichnis"]
    }
    rows = [
        Zeile(
            eintrag=entries[row["eintrag"]],
            menge=D(row.get("menge") or row["stoffmenge"]),
            bezug="lv" if "menge" in row else "stoff",
            nachunternehmer="Subbau GmbH" if row.get("nachunternehmer") else "",
            **_fields(row, "eintrag", "menge", "stoffmenge", "nachunternehmer"),
        )
        for row in case["leistungen"]
    ]
    b.accept(world, meldung.submit(world.bau, world.vertrag, rows, meldung.Cover("Referenzfall")))
    return world, {oz: ORDERED * billed / ordered for oz, (ordered, billed) in sums.items()}


@pytest.mark.parametrize("name", NAMES)
def test_a_reference_case_gives_its_expected_result(db, name):
    case, expected = data(name), data(f"{name}.expected")
    world, billed = build(case)
    found = result_json(b.result(world, billed, schluss=case["rechnung"] == "schluss"))
    assert found == {key: expected[key] for key in found}


def test_bids_due_in_an_earlier_month_set_the_base_price_of_bunker_fuel_only(db):
    world, billed = build(data("nassbagger"), angebotsfrist=Month(2022, 12), hafen="Bremerhaven")
    bases = [base.basiswert for base in b.result(world, billed).bases.values()]
    diesel = D(data("nassbagger.expected")["zeilen"][2]["basiswert"])
    assert bases == [D("858.22"), D("858.22"), diesel]
    case = b.case(world, billed)
    assert "905,00 $/t ÷ 1,0589 $/€ + 3,56 €/t EBV = 858,22 €/t" in case["hinweise"][2]
    assert len(price_sources(world.vertrag, case)) == 10


def test_a_missing_price_for_the_month_of_the_bids_is_named(db):
    world, billed = build(data("nassbagger"), versand=Month(2022, 10), angebotsfrist=Month(2022, 11))
    with pytest.raises(Refusal, match=r"MGO Bremerhaven.*11/2022.*Angebotsfrist"):
        b.case(world, billed)

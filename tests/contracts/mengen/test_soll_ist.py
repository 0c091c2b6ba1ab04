from datetime import date
from decimal import Decimal as D

from contracts.mengen import soll_ist
from contracts.vertrag.lv.model import Art, Lv, LvPosition
from tests.contracts.vertrag.pages import url
from tests.records import measure
from tests.world import World

LV = Lv(
    (
        *(LvPosition(f"1.{n}", "Aushub", D(100), "m³", D(10)) for n in (1, 2, 3, 4)),
        LvPosition("2.1", "Pumpe", D(5), "d", D(40), Art.BEDARF, in_summe=False),
        LvPosition("2.2", "Räumen", D(1), "psch", D(500), Art.PAUSCHAL),
    )
)
MEASURED = {"1.1": "110", "1.2": "110.001", "1.3": "90", "1.4": "89.999", "2.1": "2"}


def kinds(flags):
    return [(flag.text.split(":")[0], flag.kind) for flag in flags]


def test_flags_begin_just_past_the_thresholds(db):
    world = World(LV)
    measure(world, MEASURED)
    assert kinds(soll_ist.flags(world.vertrag)) == [
        ("OZ 1.2", "Menge über 110 %"),
        ("OZ 2.1", "Nicht abrechenbar"),
    ]
    world.vertrag.ende = date(2014, 1, 1)
    assert [oz for oz, kind in kinds(soll_ist.flags(world.vertrag)) if kind == "Menge unter 90 %"] == [
        "OZ 1.4"
    ]


def test_the_page_totals_third_parties_apart_and_leaves_out_what_is_not_billable(db, client_of):
    world = World(LV, nachlass_prozent=D(10))
    measure(world, {"1.1": "100", "2.1": "2"})
    measure(world, {"1.1": "20"}, dritter="Stadtwerke")
    client, address = client_of(world.revision), url("mengen:soll-ist", world.vertrag)
    result = client.get(address).context["result"]
    assert (result.soll.netto, result.ist.netto, result.dritte) == (4050, 1080, {"Stadtwerke": 180})
    for key, ozs in {
        "ueber": ["1.1"],
        "offen": ["2.1"],
        "dritte": ["1.1"],
        "unter": ["1.2", "1.3", "1.4"],
    }.items():
        assert [row.record["oz"] for row in client.get(address, {"nur": key}).context["table"].rows] == ozs
    assert client.get(address, {"export": "xlsx"}).getvalue().startswith(b"PK")

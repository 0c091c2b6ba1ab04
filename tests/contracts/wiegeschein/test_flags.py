from datetime import date
from decimal import Decimal as D

import pytest

from contracts.wiegeschein import services
from contracts.wiegeschein.models import Wiegeschein
from foundation.db.rows import fresh
from foundation.errors import Refusal
from tests.contracts.wiegeschein.tickets import LOADER, SCAN, booked, enter, sign

NEXT_DAY = date(2026, 3, 3)
TRUCK = {"fahrzeug": "MS-AB 1"}
CONTROLLED = LOADER | {"kontrollwaegung": True}


def kinds(flags):
    return [flag.kind for flag in flags]


@pytest.mark.parametrize(
    ("tickets", "expected"),
    [
        ([{"scheinnummer": "WS-007"}, {"scheinnummer": "ws 7", "datum": NEXT_DAY}], ["Nummer doppelt"]),
        ([{"scheinnummer": "7"}, {"scheinnummer": "7", "lieferwerk": "MW"}], ["Nummer doppelt"]),
        ([{"scheinnummer": "7"}, {"scheinnummer": "7", "lieferwerk": "Grube", "datum": NEXT_DAY}], []),
        ([TRUCK, TRUCK, {"fahrzeug": "ms ab1", "datum": NEXT_DAY}], ["Stets gleiches Tara"]),
        ([TRUCK, TRUCK, TRUCK | {"tara": D("14.52")}, TRUCK], []),
        ([{"brutto": D("40.02")}], ["Überladung"]),
        ([{"zulaessige_gesamtmasse": D(32)}], ["Überladung"]),
        ([{"brutto": D(44), "zulaessige_gesamtmasse": D(44)}, {"brutto": D(40)}], []),
        ([CONTROLLED] + [LOADER] * 9, []),
        ([CONTROLLED] + [LOADER] * 10, ["Zu wenige Kontrollwägungen"]),
        ([LOADER | {"waage": "foerderband"}], ["Zu wenige Kontrollwägungen"]),
    ],
)
def test_implausible_tickets_are_flagged(world, tickets, expected, django_assert_num_queries):
    scheine = enter(world, *tickets)
    for day in {schein.datum for schein in scheine}:
        sign(world, world.an, day=day)
    assert kinds(fresh(scheine[-1]).flags()) == expected
    with django_assert_num_queries(2):
        assert kinds(Wiegeschein.flags_in(world.vertrag)) == expected


def test_a_replacement_takes_the_place_of_its_ticket(world):
    [old] = enter(world)
    sign(world)
    [new] = enter(world, {"scheinnummer": old.scheinnummer, "brutto": D(38), "ersetzt": fresh(old)})
    assert kinds(new.flags()) == []
    sign(world)
    assert (booked(world), kinds(Wiegeschein.flags_in(world.vertrag))) == (D("23.5"), [])


def test_flags_do_not_reveal_the_authoritys_drafts(world):
    enter(world, {"scheinnummer": "7"}, user=world.bau)
    assert kinds(enter(world, {"scheinnummer": "7"})[0].flags()) == []


def test_a_ticket_for_a_measured_position_is_only_evidence(world):
    [schein] = enter(world, {"position": world.position("01.0010")})
    sign(world)
    assert (kinds(fresh(schein).flags()), booked(world, "01.0010")) == (["Nur Beleg"], 0)


def test_waste_is_flagged_until_its_proof_is_filed(world):
    scheine = enter(world, *({"abfallschluessel": key} for key in ("17 05 04", "170504", "17 03 02")))
    sign(world)
    signed = fresh(scheine[0]).content_hash()
    assert kinds(Wiegeschein.flags_in(world.vertrag)) == ["Entsorgungsnachweis fehlt"] * 2
    with pytest.raises(Refusal, match="PDF"):
        services.add_proof(world.an, scheine[0], "a.txt", b"text")
    services.add_proof(world.an, scheine[0], "a.pdf", SCAN, whole_day=True)
    assert [schein.proofs.count() for schein in scheine] == [1, 1, 0]
    assert (len(list(Wiegeschein.flags_in(world.vertrag))), fresh(scheine[0]).content_hash()) == (1, signed)

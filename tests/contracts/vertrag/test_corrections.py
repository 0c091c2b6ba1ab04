from decimal import Decimal as D

import pytest
from django.core.exceptions import PermissionDenied

from contracts.vertrag import sums
from contracts.vertrag.lv.model import Lv, LvPosition, LvSection
from contracts.vertrag.services import corrections, deletion
from contracts.vertrag.services.lv import add_lv
from contracts.vertrag.services.vertrag import change_vertrag
from foundation.errors import Refusal
from foundation.journal.models import Entry
from tests.contracts.vertrag.pages import auftragssumme, submit, url
from tests.records import measure

WHOLE = D("659477.50")


def test_an_unused_position_is_changed_and_moves_to_its_section(world, client_of):
    address = url("position-edit", world.position("01.0010"))
    submit(client_of(world.verwaltung), address, oz="02.0040", einheit="kg", ep="1")
    assert world.position("02.0040").abschnitt.oz == "02"
    assert auftragssumme(world) == WHOLE - 80000 + 200
    assert "geschrieben als 01.0020" in submit(client_of(world.verwaltung), address, oz="1.20").text


def test_a_measured_position_keeps_oz_and_unit_and_its_price_needs_a_reason(world, client_of):
    measure(world, {"01.0010": "100"})
    position = world.position("01.0010")
    for change in ({"oz": "01.0011"}, {"einheit": "kg"}):
        with pytest.raises(Refusal, match="bleibt fest"):
            corrections.change_position(world.verwaltung, position, reason="Irrtum", **change)
    with pytest.raises(Refusal, match="Grund"):
        corrections.change_position(world.verwaltung, position, ep=D(401))
    with pytest.raises(Refusal, match=r"nennt die OZ 01\.0010"):
        deletion.clear_lv(world.verwaltung, world.vertrag, "Irrtum")
    submit(client_of(world.verwaltung), url("position-edit", position), ep="401", reason="Tippfehler")
    assert (
        Entry.objects.latest("pk").text
        == "OZ 01.0010 geändert: Einheitspreis von 400 auf 401. Grund: Tippfehler"
    )
    assert auftragssumme(world) == WHOLE + 200


def test_what_records_carry_stays_fixed_on_the_contract(world):
    measure(world, {"01.0010": "100"})
    with pytest.raises(Refusal, match="bleibt deshalb fest"):
        change_vertrag(world.verwaltung, world.vertrag, nummer="neu", reason="Irrtum")
    with pytest.raises(Refusal, match="Grund"):
        change_vertrag(world.verwaltung, world.vertrag, ust_prozent=D(16))
    with pytest.raises(Refusal, match="Grund"):
        add_lv(world.verwaltung, world.vertrag, Lv((LvPosition("9.1", "Mehr", D(1), "t", D(1)),)))


def test_a_stale_form_does_not_undo_a_change(world):
    seen = corrections.state(position := world.position("01.0010"))
    corrections.change_position(world.verwaltung, position, ep=D(1))
    with pytest.raises(Refusal, match="hat sich geändert"):
        corrections.change_position(world.verwaltung, position, seen=seen, ep=D(400), menge=D(1))
    with pytest.raises(PermissionDenied):
        corrections.change_position(world.an, position, ep=D(999))


def test_the_abrechnungsart_is_set_for_a_selection_until_something_is_posted(world, client_of):
    chosen = {"auswahl": "1.10 bis 1.20; 02.0020", "abrechnungsart": "wiegeschein"}
    submit(client_of(world.verwaltung), url("abrechnungsart", world.vertrag), **chosen)
    weighed = world.vertrag.positionen.filter(abrechnungsart="wiegeschein")
    assert [p.oz for p in weighed] == ["01.0010", "01.0020", "02.0020"]
    measure(world, {"01.0030": "1"})
    with pytest.raises(Refusal, match=r"01\.0030 ist schon gebucht"):
        corrections.set_abrechnungsart(world.verwaltung, world.vertrag, "01", "soll_daten")
    with pytest.raises(Refusal, match="nicht mehr unter eine Pauschale"):
        corrections.change_lv_terms(
            world.verwaltung, world.vertrag, lv_pauschale=D(1000), reason="Vereinbart"
        )


def test_a_lump_sum_replaces_its_section_and_makes_it_pauschal(world, client_of):
    client, section = client_of(world.verwaltung), world.vertrag.abschnitte.get(oz="01")
    submit(client, url("section-edit", section), pauschale="600000")
    submit(client, url("lv-terms", world.vertrag), lv_nachlass_betrag="300")
    assert auftragssumme(world) == 638000
    assert set(section.positionen.values_list("abrechnungsart", flat=True)) == {"pauschal"}
    with pytest.raises(Refusal, match="unter eine Pauschale"):
        corrections.set_abrechnungsart(world.verwaltung, world.vertrag, "1.10", "aufmass")


def test_a_typed_zuschlag_is_billed_with_its_base_and_holds_it(world, client_of):
    client = client_of(world.verwaltung)
    submit(
        client,
        url("lv-zuschlag", world.vertrag),
        oz="02.0090",
        kurztext="Winter",
        zuschlag_prozent="10",
        basis="02",
    )
    assert auftragssumme(world) == WHOLE + 3830
    assert sums.leistung(world.vertrag, {"02.0020": D(100)}).netto == 4950
    assert "Der Zuschlag 02.0090" in client.post(url("position-delete", world.position("02.0020"))).text
    submit(client, url("position-edit", world.position("02.0090")), basis="2.10")
    client.post(url("position-delete", world.position("02.0020")))
    assert auftragssumme(world) == WHOLE + 1000 - 22500


def test_a_new_section_takes_in_its_positions_and_is_deleted_with_them(world, client_of):
    add_lv(world.verwaltung, world.vertrag, Lv((LvPosition("03.01.0010", "Zaun", D(1), "m", D(5)),)))
    add_lv(
        world.verwaltung, world.vertrag, Lv((), (LvSection("03", "Außen"), LvSection("03.01", "Zäune", "03")))
    )
    assert world.position("03.01.0010").abschnitt.oz == "03.01"
    client = client_of(world.verwaltung)
    client.post(url("section-delete", world.vertrag.abschnitte.get(oz="03")))
    assert (auftragssumme(world), world.vertrag.abschnitte.count()) == (WHOLE, 2)
    client.post(url("lv-clear", world.vertrag))
    assert (auftragssumme(world), world.vertrag.positionen.count()) == (0, 0)

from datetime import date
from decimal import Decimal as D

import pytest

from contracts.vertrag import worklist
from contracts.vertrag.models import Vertrag
from contracts.vertrag.services.vertrag import add_member, change_vertrag, create_vertrag
from foundation.accounts.roles import Role
from foundation.errors import Refusal
from foundation.journal.models import Entry
from tests.contracts.vertrag.pages import rows, submit, url


def tasks(user):
    return [item.task for item in worklist.items(user, Vertrag.objects.visible_to(user))]


def test_from_a_new_contract_to_its_members_and_a_typed_lv(world, client_of):
    client = client_of(world.verwaltung)
    facts = {"nummer": "A-1", "bezeichnung": "Weg", "firma": world.firma.pk, "auftragsdatum": "01.02.2025"}
    answer = submit(client, url("create"), nachlass_prozent="2,5", **facts)
    vertrag = Vertrag.objects.get(nummer="A-1")
    assert answer.url == url("members", vertrag)
    assert tasks(world.verwaltung) == ["Beteiligte bestimmen", "Leistungsverzeichnis erfassen"]
    team = {
        "bauueberwachung": world.bau.pk,
        "rechnungspruefung": world.pruefung.pk,
        "anordnung": world.anordnung.pk,
    }
    assert submit(client, answer.url, **team).url == url("lv", vertrag)
    typed = rows(
        ("01", "Erdbau"),
        ("01.0010", "Aushub", "1.000,5", "m3", "10"),
        ("01.0020", "Räumen", "", "psch", "95"),
    )
    assert client.post(url("lv-type", vertrag), typed).status_code == 302
    assert "9.847,50" in client.get(url("lv", vertrag)).text
    assert [(p.abschnitt.oz, p.abrechnungsart) for p in vertrag.positionen.all()] == [
        ("01", "aufmass"),
        ("01", "pauschal"),
    ]
    assert tasks(world.verwaltung) == []
    assert "A-1" in client_of(world.bau).get(url("list")).text
    assert "A-1" not in client_of(world.an).get(url("list")).text


def test_pasted_cells_are_saved_only_as_previewed(world, client_of):
    client, address = client_of(world.verwaltung), url("lv-paste", world.vertrag)
    text = "1.40\tSchalung\t12,5\tm2\t80,00"
    seen = client.post(address, {"text": text}).context["seen"]
    assert "seit der Vorschau geändert" in client.post(address, {"text": text + "1", "confirm": seen}).text
    assert world.vertrag.positionen.count() == 6
    client.post(address, {"text": text, "confirm": seen})
    assert (world.position("1.40").ep, world.position("1.40").abschnitt.oz) == (80, "01")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (("1.10", "Doppelt", "1", "t", "1"), "geschrieben als 01.0010"),
        (("03.0010", "Ohne Zahlen"), "Menge und Einheit fehlen"),
        (("03.0010", "Punkt", "1.250", "t", "1"), "nicht eindeutig"),
        (("03.0010", "Riesig", "999999999999", "t", "999999999999"), "mehr als 13 Stellen"),
    ],
)
def test_a_faulty_row_is_named_and_kept(world, client_of, line, message):
    page = client_of(world.verwaltung).post(url("lv-type", world.vertrag), rows(line)).text
    assert message in page
    assert line[1] in page
    assert world.vertrag.positionen.count() == 6


def test_a_changed_term_moves_the_sum_and_is_journalled(world, client_of):
    submit(client_of(world.verwaltung), url("edit", world.vertrag), nachlass_prozent="10")
    world.vertrag.refresh_from_db()
    assert world.vertrag.auftragssumme == D("593529.75")
    assert "Nachlass in % von 0 auf 10" in Entry.objects.latest("pk").text
    with pytest.raises(Refusal, match="Jemand anderes"):
        change_vertrag(world.verwaltung, world.vertrag, version=0, baustelle="Hier")


@pytest.mark.parametrize(
    "fault",
    [
        {"einbehalt_prozent": D(11)},
        {"skonto_prozent": D(2)},
        {"beginn": date(2025, 2, 1), "ende": date(2025, 1, 1)},
    ],
)
def test_terms_are_checked_without_a_form(world, fault):
    with pytest.raises(Refusal):
        create_vertrag(
            world.verwaltung,
            firma=world.firma,
            nummer="B",
            bezeichnung="B",
            auftragsdatum=date(2025, 1, 1),
            **fault,
        )


def test_nobody_acts_for_both_parties(world):
    wrong = [(world.an, Role.ANORDNUNG), (world.bau, Role.AUFTRAGNEHMER), (world.revision, Role.ANORDNUNG)]
    for person, role in [*wrong, (world.other_contractor(), Role.AUFTRAGNEHMER), (world.bau, Role.REVISION)]:
        with pytest.raises(Refusal, match="nicht die Rolle"):
            add_member(world.verwaltung, world.vertrag, person, role)


def test_a_removed_member_loses_the_contract(world, client_of):
    member = world.vertrag.mitglieder.get(user=world.bau)
    assert client_of(world.bau).get(url("daten", world.vertrag)).status_code == 200
    assert client_of(world.bau).post(url("member-remove", member)).status_code == 403
    client_of(world.verwaltung).post(url("member-remove", member))
    assert client_of(world.bau).get(url("daten", world.vertrag)).status_code == 404
    assert tasks(world.verwaltung) == ["Beteiligte bestimmen"]

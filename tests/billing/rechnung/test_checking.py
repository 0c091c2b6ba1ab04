"""What a checker must be told, and must be able to correct."""

from dataclasses import replace
from datetime import date
from decimal import Decimal as D

import pytest

from billing.rechnung import flags
from billing.rechnung.berechnung.settle import settle as compute
from billing.rechnung.berechnung.statement import recompute
from billing.rechnung.einvoice import read_einvoice
from billing.rechnung.matching import match
from billing.rechnung.services import checking, claim
from billing.revision.flagged import all_flags
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.services.vertrag import change_vertrag
from foundation.errors import Refusal
from tests.billing.gleitung import betonstahl
from tests.billing.rechnung.einvoices import ubl
from tests.billing.rechnung.test_screens import signed, upload, url
from tests.invoices import accept_work, approve, build_bridge, draft, now, settle, submit
from tests.records import measure
from tests.world import World

STEEL = ("1.10", "Stahl", "60", "TNE", "400", "24000")
SPECIAL = Lv(
    abschnitte=(LvSection("1", "Abbruch"), LvSection("2", "Rohbau", pauschale=D(900))),
    positionen=(
        LvPosition("1.1", "Abbruch", D(100), "m³", D(50), abschnitt="1"),
        LvPosition("1.2", "Vergütung Schrott", D(10), "t", D(-200), abschnitt="1"),
        LvPosition("1.3", "Wasserhaltung", D(5), "d", D(100), Art.BEDARF, "1"),
        LvPosition("2.1", "Wand", D(10), "m²", D(100), abschnitt="2"),
    ),
)


def notes(rechnung):
    return " ".join(now(rechnung).statement.hinweise).replace("\u00a0", " ")


def matched(world, data):
    return match(read_einvoice(data), world.vertrag)


@pytest.mark.parametrize("claimed", [0, 4, -100])
def test_a_credit_to_the_authority_counts_with_its_booked_quantity_whatever_is_claimed(db, claimed):
    world = World(SPECIAL)
    measure(world, {"1.1": 100, "1.2": 10})
    assert now(submit(world, claims={"1.2": claimed})).statement.ergebnis.netto == D(3_000)


def test_the_schlussrechnung_cannot_waive_a_booked_credit(db):
    world = World(SPECIAL)
    measure(world, {"1.2": 10})
    with pytest.raises(Refusal, match="nicht mehr vergüten"):
        checking.correct(world.bau, submit(world, "schluss"), None, {world.position("1.2").pk: (D(9), "x")})


def test_booked_work_that_an_invoice_leaves_unpaid_is_named(db):
    world = World(SPECIAL)
    measure(world, {"1.1": 100, "1.3": 2})
    told = notes(draft(world, claims={"1.1": 40}))
    assert "nicht abgerufen und deshalb nicht vergütet, OZ: 1.3." in told
    assert "Weniger gefordert, als im Mengenbuch steht, OZ: 1.1." in told


def test_a_lump_sum_pays_for_booked_progress_only_and_the_schlussrechnung_names_the_rest(db):
    world = World(SPECIAL)
    assert settle(world, claims={"2.1": 10}).result.leistung == 0
    measure(world, {"2.1": 9})
    assert "Pauschale für Abschnitt 2: 810,00 € von 900,00 €" in notes(submit(world, "schluss"))


def test_the_schlussrechnung_names_work_booked_after_its_stichtag(world):
    measure(world, {"01.0010": 100})
    measure(world, {"01.0020": 5}, betonstahl.OCTOBER)
    told = notes(submit(world, "schluss", stichtag=date(2013, 8, 31)))
    assert "Nach dem Stichtag gebucht und deshalb nicht enthalten, OZ: 01.0020." in told


def test_a_cut_of_the_last_invoice_does_not_lapse_unnoticed(world):
    measure(world, {"01.0010": 100})
    first = submit(world)
    checking.correct(world.bau, first, None, {world.position("01.0010").pk: (D(90), "Verschnitt")})
    approve(world, first)
    for claimed in (100, 110):
        assert "in dieser nicht mehr, OZ: 01.0010 (Verschnitt)" in notes(
            submit(world, claims={"01.0010": claimed})
        )


def test_changed_terms_and_third_party_shares_are_stated(world):
    measure(world, {"01.0010": 100})
    settle(world)
    measure(world, {"01.0020": 10}, dritter="Stadtwerke")
    change_vertrag(world.verwaltung, world.vertrag, reason="berichtigt", nachlass_prozent=D(2))
    told = notes(submit(world))
    assert "rückwirkend für die ganze Leistung: Nachlass." in told
    assert "Stadtwerke 4.410,00 €" in told


def test_paying_more_than_was_asked_for_is_pointed_out(world):
    measure(world, {"01.0010": 100})
    assert "7.600,00 € mehr, als die Rechnung fordert" in notes(submit(world, betrag_gefordert=D(40_000)))


def test_a_reason_without_a_quantity_is_not_dropped(world, client_of):
    measure(world, {"01.0010": 100})
    rechnung, client, pk = submit(world), client_of(world.bau), world.position("01.0010").pk
    assert (
        "fehlt die Menge"
        in client.post(url("check", rechnung), {f"menge_{pk}": "", f"grund_{pk}": "Rost"}).text
    )
    for menge, expected in (("90", 90), ("", 100)):
        client.post(url("check", rechnung), {f"menge_{pk}": menge, f"grund_{pk}": "Rost"})
        assert now(rechnung).statement.zeilen[0].geprueft == expected


def test_a_position_that_is_not_on_the_invoice_is_found_and_corrected(world, client_of):
    measure(world, {"01.0010": 100})
    rechnung, client, pk = submit(world), client_of(world.bau), world.position("01.0020").pk
    assert f'name="menge_{pk}"' in client.get(url("check", rechnung), {"q": "01.0020"}).text
    client.post(url("check", rechnung), {f"menge_{pk}": "2", f"grund_{pk}": "unter 01.0010 gefordert"})
    assert now(rechnung).statement.ergebnis.netto == D(40_900)


def test_the_second_of_two_checkers_is_stopped(world, client_of):
    measure(world, {"01.0010": 100})
    rechnung, pk = submit(world), world.position("01.0010").pk
    for user, menge in ((world.bau, "90"), (world.pruefung, "80")):
        data = {"version": rechnung.version, f"menge_{pk}": menge, f"grund_{pk}": "Rost"}
        page = client_of(user).post(url("check", rechnung), data)
    assert ("Jemand anderes" in page.text, rechnung.korrekturen.get().menge) == (True, 90)


@pytest.mark.parametrize("text", ["Ökologische Baubegleitung", "Saugleitung DN 100", "Lohngleitung"])
def test_a_line_that_only_sounds_like_the_gleitung_goes_to_the_checker(world, text):
    found = matched(world, ubl([STEEL, ("9.9", text, "1", "C62", "50", "50")]))
    assert (found.gleitung, [row.position for row in found.zeilen][1:]) == (None, [None])


def test_a_line_taken_as_the_gleitung_is_named(world):
    found = matched(world, ubl([STEEL, ("9.9", "Stoffpreisgleitung Stahl", "1", "C62", "50", "50")]))
    assert found.gleitung == 50
    assert "gilt als geforderte Gleitung" in " ".join(found.befunde)


def test_a_lines_own_charge_and_a_foreign_contract_number_are_named(world):
    charge = (
        "<a:AllowanceCharge><b:ChargeIndicator>true</b:ChargeIndicator><b:AllowanceChargeReason>Erschwernis"
        '</b:AllowanceChargeReason><b:Amount currencyID="EUR">500</b:Amount></a:AllowanceCharge><a:Item>'
    )
    contract = b"<a:ContractDocumentReference><b:ID>X-7</b:ID></a:ContractDocumentReference><a:TaxTotal>"
    data = (
        ubl([(*STEEL[:5], "24500")]).replace(b"<a:Item>", charge.encode()).replace(b"<a:TaxTotal>", contract)
    )
    told = " ".join(matched(world, data).befunde)
    assert "Zeile 1.10: Zuschlag „Erschwernis“ über 500,00" in told
    assert "nennt den Vertrag „X-7“" in told


def test_an_e_invoice_that_deducts_no_earlier_payment_may_not_be_cumulative(world):
    measure(world, {"01.0010": 10})
    assert matched(world, ubl([STEEL])).befunde == []
    settle(world)
    assert "zieht keine früheren Zahlungen ab" in matched(world, ubl([STEEL])).befunde[0]


def test_a_higher_price_behind_a_right_one_is_listed_and_a_decision_can_be_taken_back(world, client_of):
    lines = [STEEL, ("1.10", "Stahl", "40", "TNE", "410", "16400"), ("9.9", "Kran", "1", "H87", "9", "9")]
    client = client_of(world.an)
    _, made = upload(client, world, ubl(lines))
    client.post(url("submit", made), signed(client, url("submit", made)))
    assert now(made).statement.zeilen[0].ep_gefordert == 410
    for reason, blockers in (("Nebenleistung", 0), ("", 1)):
        checking.clarify(world.bau, made, None, {made.zeilen.get(position=None).pk: (None, reason)})
        assert len(now(made).blockers) == blockers


def test_a_credit_note_cannot_be_turned_into_an_invoice(world, client_of):
    _, made = upload(client_of(world.an), world, ubl([STEEL]).replace(b">875<", b">381<"), art="beleg")
    with pytest.raises(Refusal, match="neu hoch"):
        claim.change(world.an, made, None, art="abschlag")


def test_changes_after_the_schlussrechnung_and_its_shortfalls_are_flagged(world):
    build_bridge(world)
    sheet = measure(world, {"01.0030": 100})
    settle(world, "schluss")
    late = "Änderung nach der Schlussrechnung"
    assert late not in [flag.kind for flag in flags.flags(world.vertrag)]
    measure(world, {"01.0030": 80}, ersetzt=sheet)
    betonstahl.report(world, [("01.0020", betonstahl.JULY, 500)])
    found = all_flags(world.vertrag)
    quantity, gleitung = [flag.text for flag in found if flag.kind == late]
    assert ("OZ 01.0030" in quantity, "abgerechnet sind 15.638,00" in gleitung) == (True, True)
    assert "Menge unter 90 %" in [flag.kind for flag in found]


def _doctored(statement):
    inputs, result, (line, *rest) = statement.eingaben, statement.ergebnis, statement.zeilen
    richer = replace(inputs, gleitung=D(99_999))
    fewer = replace(inputs, mengen=inputs.mengen | {"01.0010": D(0)})
    return {
        "Gleitung": {"eingaben": richer, "ergebnis": replace(compute(richer), gleitung=result.gleitung)},
        "limit": {"eingaben": fewer, "ergebnis": compute(fewer), "zeilen": tuple(rest)},
        "summary": {"ergebnis": replace(result, posten=result.posten[1:])},
        "retention": {"ergebnis": replace(result, einbehalte={"sicherheit": D(1)})},
        "quantity": {"zeilen": (replace(line, geprueft=D(1)), *rest)},
        "price": {"zeilen": (replace(line, ep=D(1)), *rest)},
        "hidden line": {"zeilen": tuple(rest)},
        "repeated line": {"zeilen": (line, line, *rest)},
        "kind": {"kopf": replace(statement.kopf, art="abschlag")},
    }


def test_recomputing_finds_each_doctored_part_of_a_statement(world):
    build_bridge(world)
    accept_work(world)
    statement = now(submit(world, "schluss")).statement
    assert recompute(statement) == []
    assert [
        name for name, parts in _doctored(statement).items() if not recompute(replace(statement, **parts))
    ] == []

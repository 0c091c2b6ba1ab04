"""The arithmetic alone."""

from dataclasses import replace
from decimal import Decimal as D

import pytest

from billing.rechnung.berechnung.model import AbzugArt, Deduction, Earlier, Inputs, Previous, Security, Tax
from billing.rechnung.berechnung.payment import Split, conditions, split
from billing.rechnung.berechnung.settle import settle
from contracts.vertrag.lv.leistung import Nachlass, Part
from contracts.vertrag.lv.model import Lv, LvPosition

PARTS = (Part("Hauptauftrag", Lv((LvPosition("1", "Arbeit", D(200_000), "St", D(1)),))),)


def invoice(net, **terms):
    return settle(Inputs(PARTS, {"1": D(net)}, **terms))


def test_published_case_with_retention_and_skonto():
    result = invoice(
        100_000, sicherheit=Security(D(10)), frueher=(Earlier("1", D(53_550)),), skonto_prozent=D(2)
    )
    assert (result.faellig, result.skonto) == (D(53_550), D(1_071))


def test_published_case_with_a_change_of_vat():
    first = invoice(100_000)
    final = invoice(
        150_000, schluss=True, steuer=Tax(D(16)), frueher=(Earlier("1", first.faellig),), zuletzt=first.stand
    )
    assert (final.faellig, final.umsatzsteuer_anteil) == (D(55_000), D(5_000))


def test_published_case_without_freistellung():
    assert [paid for _, paid in conditions(invoice(50_000))] == [
        Split(D(59_500)),
        Split(D(50_575), D(0), D(8_925)),
    ]


def test_under_13b_no_vat_is_paid_out_but_the_bauabzugsteuer_counts_it():
    tax = Tax(D(19), steuerschuldumkehr=True)
    assert invoice(50_000, steuer=tax).faellig == D(50_000)
    assert split(D(50_000), D(0), tax, withhold=True) == Split(D(41_075), D(0), D(8_925))


def test_the_order_of_all_deductions():
    result = invoice(
        100_000,
        nachlass=Nachlass(D(3)),
        gleitung=D(4_000),
        sicherheit=Security(D(5)),
        abzuege=(
            Deduction("1", AbzugArt.VERTRAGSSTRAFE, "Verzug", D(700)),
            Deduction("2", AbzugArt.UMLAGE, "Strom", prozent=D(1)),
            Deduction("3", AbzugArt.UMLAGE, "Wasser", prozent=D(2)),
            Deduction("4", AbzugArt.MINDERUNG, "Ebenheit", D(1_000)),
            Deduction("5", AbzugArt.MAENGELEINBEHALT, "Riss", D(500), freigegeben=D(200)),
        ),
    )
    assert (result.netto, result.brutto) == (D(97_000), D(115_430))
    assert result.einbehalte == {"sicherheit": D("5771.50"), "5": D(300)}
    assert result.faellig == D("108658.50")


@pytest.mark.parametrize(
    ("terms", "retained"),
    [
        ({}, "11900"),
        ({"grenze_prozent": D(3)}, "7140"),
        ({"auf_brutto": False}, "10000"),
        ({"auf_brutto": False, "grenze_prozent": D(3)}, "6000"),
        ({"buergschaft": True}, "0"),
        ({"freigegeben": D(900)}, "11000"),
    ],
)
def test_the_retention_follows_its_terms(terms, retained):
    result = invoice(100_000, sicherheit=replace(Security(D(10)), **terms))
    assert result.brutto - result.faellig == D(retained)


def test_a_retention_never_catches_up_beyond_its_share_of_the_payment():
    under_buergschaft = Previous(D(19_000), D(119_000), D(0))
    result = invoice(110_000, sicherheit=Security(D(10)), zuletzt=under_buergschaft)
    assert result.einbehalte == {"sicherheit": D(1_190)}


def test_the_security_for_defects_replaces_the_retention():
    result = invoice(100_000, schluss=True, sicherheit=Security(D(10), D(5), D(3), freigegeben=D(50)))
    assert result.einbehalte == {"sicherheit": D(3_570)}


def test_too_much_paid_is_a_rueckforderung_without_skonto_or_tax():
    result = invoice(100, frueher=(Earlier("1", D(500)),), skonto_prozent=D(2))
    assert (result.posten[-1].text, result.faellig, result.skonto) == ("Rückforderung", D(-381), 0)
    assert conditions(result) == []

from decimal import Decimal as D

import pytest

from billing.gleitung.models import Zeile
from billing.preise import services as preise
from billing.preise.models import Wert
from billing.revision import rows
from contracts.aufmass.models import Messung
from contracts.mengen.models import Buchung, Nachweis
from foundation.months import Month
from tests import invoices
from tests.billing.revision.files import tamper
from tests.records import draft, measure

MAY = Month(2026, 5)


def problems():
    return " ".join(rows.problems())


def add_copy(row, **changes):
    row.pk = None
    for name, value in changes.items():
        setattr(row, name, value)
    row.save()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: Buchung.objects.update(menge=101), "Die Buchung zu OZ 01.0010 weicht von Journaleintrag"),
        (lambda: Buchung.objects.update(monat=Month(2001, 1)), "weicht von Journaleintrag"),
        (lambda: Buchung.objects.all().delete(), "Die Buchung zu OZ 01.0010 aus Journaleintrag"),
        (lambda: add_copy(Buchung.objects.get()), "steht in keinem Journaleintrag"),
        (lambda: Messung.objects.update(laenge=7), "Aufmaßblatt Nr. 1: Der Inhalt ist nicht der"),
        (lambda: Nachweis.objects.update(status="unterzeichnet"), "Aufmaßblatt Nr. 2: Der Inhalt ist nicht"),
    ],
    ids=["quantity", "month", "removed", "added", "measurement", "never signed"],
)
def test_a_changed_record_or_posting_is_named(world, change, message):
    measure(world, {"01.0010": "100"})
    draft(world, {"01.0010": "5"})
    assert problems() == ""
    tamper(change)
    assert message in problems()


def test_a_changed_row_of_a_monatsmeldung_is_named(world):
    invoices.build_bridge(world)
    assert problems() == ""
    first = Zeile.objects.earliest("pk")
    tamper(lambda: Zeile.objects.filter(pk=first.pk).update(menge=1))
    assert problems().startswith(f"Vertrag {world.vertrag.nummer}, Monatsmeldung Nr. 1: Der Inhalt ist nicht")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: Wert.objects.filter(version=1).update(wert=D(99)), "05/2026: Der Wert weicht von"),
        (lambda: Wert.objects.filter(version=2).delete(), "05/2026: Der Wert aus Journaleintrag"),
        (lambda: add_copy(Wert.objects.get(version=1), version=3), "steht in keinem Journaleintrag"),
    ],
    ids=["value", "removed", "added"],
)
def test_a_changed_price_is_named(world, change, message):
    reihe = preise.create_reihe(world.verwaltung, bezeichnung="Stahl", basis="2021")
    preise.set_values(world.verwaltung, reihe, {MAY: D("100.0")}, "Destatis")
    preise.set_values(world.verwaltung, reihe, {MAY: D("101.5")}, "Destatis", "berichtigt")
    assert problems() == ""
    tamper(change)
    assert message in problems()

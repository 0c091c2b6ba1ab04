"""What users have stored must pass in every later version. Add files and hashes here; never renew one."""

from datetime import date
from decimal import Decimal as D
from pathlib import Path

import pytest

from billing.revision.verification import check_file
from contracts.aufmass.models import Sollblatt
from contracts.vertrag.services.vertrag import change_vertrag
from tests.billing.gleitung import betonstahl
from tests.contracts.stundenlohn import sheets
from tests.contracts.wiegeschein import tickets
from tests.records import draft

HERE = Path(__file__).parent
DRAWING = {"zeichnung": "B-1", "freigabe_am": date(2013, 5, 2), "freigabe_durch": "Bauamt"}


def test_the_demos_schlussrechnung_of_format_1_still_verifies():
    with (HERE / "schlussrechnung-1.pdf").open("rb") as file:
        report = check_file(file, [(HERE / "seal-1.pem").read_bytes()])
    assert report.problems == []
    assert dict(report.facts)["Stoffpreisgleitung netto, nachgerechnet"] == "15.638,00\u00a0€"


def _stundenlohnzettel(world):
    return sheets.object_to(world, sheets.submit(world, user=world.an), "7")


def _monatsmeldung(world):
    betonstahl.agree_clause(world)
    betonstahl.report(world)
    meldung = world.vertrag.meldungen.last()
    meldung.eingang = sheets.DAY
    return meldung


@pytest.mark.parametrize(
    ("make", "signed"),
    [
        (lambda world: draft(world, {"01.0010": D("12.5")}), "139ef5826431ec7f"),
        (lambda world: draft(world, {"01.0010": D("12.5")}, kind=Sollblatt, **DRAWING), "d158701691c180ad"),
        (_stundenlohnzettel, "5e976089c8c5134e"),
        (lambda world: tickets.enter(world)[0], "be7842f1676a8d99"),
        (_monatsmeldung, "607fce4b15bae800"),
    ],
    ids=["aufmassblatt", "sollblatt", "stundenlohnzettel", "wiegeschein", "monatsmeldung"],
)
def test_the_same_record_keeps_the_hash_that_was_signed(world, make, signed):
    change_vertrag(world.verwaltung, world.vertrag, nummer="2013-014")
    world.vertrag.refresh_from_db()
    assert make(world).content_hash()[:16] == signed

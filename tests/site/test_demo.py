from decimal import Decimal as D

import pytest
from django.core.management import call_command

from billing.rechnung.models import Rechnung
from contracts.mengen.models import Nachweis
from contracts.vertrag.models import Vertrag
from foundation.accounts.models import User
from foundation.documents import queue
from foundation.errors import Refusal
from stoffpreis import demo, worklist
from stoffpreis.management.commands import demo as command


@pytest.fixture(autouse=True)
def without_migrating_or_printing(monkeypatch):
    """The package's test runs the whole command."""
    monkeypatch.setattr(command, "call_command", lambda *args, **options: None)
    monkeypatch.setattr(queue, "run_pending", lambda: None)


def test_the_demo_holds_each_kind_of_contract_and_record_and_work_for_every_role(db, client):
    call_command("demo")
    call_command("demo")
    approved = [
        (r.vertrag.nummer, r.art, r.result.gleitung) for r in Rechnung.objects.approved().order_by("pk")
    ]
    assert approved == [
        ("2013-014", "abschlag", 0),
        ("2013-014", "abschlag", D(15_638)),
        ("2013-014", "schluss", D(15_638)),
        ("2023-007", "abschlag", 0),
        ("2026-003", "abschlag", D("1287.50")),
    ]
    assert set(Nachweis.objects.signed().values_list("art", flat=True)) == set(Nachweis.kinds())
    running = Vertrag.objects.filter(nummer="2026-003")
    assert [user.name for user in User.objects.all() if not worklist.items(user, running)] == []
    assert demo.PASSWORD in client.get("/anmelden/").text


def test_the_demo_refuses_an_installation_with_real_data(world, client):
    with pytest.raises(Refusal, match="enthält schon Daten"):
        call_command("demo")
    assert demo.logins() == ""
    assert demo.PASSWORD not in client.get("/anmelden/").text

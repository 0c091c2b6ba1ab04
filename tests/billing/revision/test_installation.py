import pytest
from django.db import connection

from billing.rechnung.berechnung.statement import content_hash
from billing.rechnung.models import Rechnung, Stand
from billing.revision.installation import check_installation
from foundation.db import guards
from foundation.documents import store
from foundation.documents.models import Document
from foundation.documents.pdf.seal import ensure_seal
from foundation.journal import services as journal
from foundation.journal.models import Chain, Entry
from tests import invoices
from tests.billing.revision.files import sealed_with, tamper
from tests.records import measure


def problems():
    return " ".join(check_installation().problems)


@pytest.fixture
def rechnung(world):
    measure(world, {"01.0010": "100"})
    return invoices.settle(world)


def test_invoices_at_every_stage_pass(world, rechnung):
    invoices.certify(invoices.submit(world), world.bau)
    invoices.draft(world)
    report = check_installation()
    assert report.problems == []
    assert dict(report.facts)["Geprüfte Rechnungsstände"] == "4"


def test_an_altered_journal_row_fails(world):
    tamper(lambda: Entry.objects.filter(number=2).update(text="Anders."))
    assert problems() == f"Journal {world.vertrag.akte}, Eintrag 2: Der Inhalt wurde nachträglich verändert."


def test_an_akte_that_lost_its_chain_row_fails(world):
    Chain.objects.all().delete()
    assert "Das Ende der Kette" in problems()


def test_a_contract_that_lost_its_whole_journal_fails(world):
    tamper(Entry.objects.all().delete)
    Chain.objects.all().delete()
    assert problems() == f"Journal {world.vertrag.akte}: Es fehlt ganz."


def test_a_changed_or_missing_stored_file_fails(world):
    document = store.save(world.bau, world.vertrag, "Scan.txt", b"Inhalt", "scan")
    journal.record(world.bau, world.vertrag, "Scan beigefügt.", sha256=document.sha256)
    assert problems() == ""
    store.path(document).write_bytes(b"Inhalz")
    assert "verändert" in problems()
    store.path(document).unlink()
    assert "(„Scan.txt“) fehlt" in problems()
    tamper(Document.objects.all().delete)
    assert "Die dort genannte Datei fehlt" in problems()


def test_a_stored_file_with_a_foreign_seal_fails(world, tmp_path):
    foreign = ensure_seal(tmp_path, "Fremd")
    store.save(None, world.vertrag, "a.pdf", sealed_with({}, tmp_path), "nachweis", sealed=True)
    assert "„Fremd“ stammt von keinem" in problems()
    assert check_installation([foreign.pem]).problems == []


def test_an_altered_stand_fails_even_with_a_fitting_checksum(rechnung):
    stand, daten = Stand.objects.filter(pk=rechnung.stand_id), rechnung.stand.daten.replace("R-1", "R-9")
    tamper(lambda: stand.update(daten=daten))
    assert "passt nicht zu seiner Prüfsumme" in problems()
    tamper(lambda: stand.update(content_hash=content_hash(daten.encode())))
    assert problems().endswith("Der bescheinigte Stand ist nicht der, den Vermerke und Journal nennen.")


def test_an_altered_amount_payable_fails(rechnung):
    tamper(lambda: Rechnung.objects.update(zahlbetrag=1))
    assert "Die Summen weichen" in problems()


def test_missing_triggers_fail(db):
    guards.remove(connection)
    assert "fehlt der Trigger guard_journal_entry_update" in problems()

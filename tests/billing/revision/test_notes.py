import re

import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.urls import reverse

from billing.revision import services, worklist
from billing.revision.models import Antwort, Bemerkung
from contracts.vertrag.models import Vertrag
from foundation.errors import Refusal
from foundation.journal.models import Entry
from tests import invoices
from tests.records import measure


def tasks(user):
    return [item.task for item in worklist.items(user, Vertrag.objects.visible_to(user))]


def test_a_note_goes_back_and_forth_until_revision_closes_it(world, client_of):
    measure(world, {"01.0010": "100"})
    auditor, new = client_of(world.revision), reverse("revision:note-new", args=[world.vertrag.pk])
    typed = {"text": "<b>Warum</b> 100 t?", "art": "aufmassblatt", "nummer": "7"}
    refused = auditor.post(new, typed).text
    assert "gibt es in dem Vertrag nicht" in refused and "100 t?" in refused
    url = auditor.post(new, typed | {"nummer": "1"}).url
    assert (tasks(world.bau), tasks(world.revision)) == (["Prüfungsbemerkung Nr. 1 beantworten"], [])

    page = client_of(world.bau).post(url, {"text": "Laut Stahlliste."}, follow=True).text
    assert "&lt;b&gt;Warum" in page and "Aufmaßblatt Nr. 1" in page
    assert (tasks(world.bau), tasks(world.revision)) == ([], ["Antwort auf Prüfungsbemerkung Nr. 1 lesen"])
    auditor.post(url, {"text": "Welche?"})
    assert len(tasks(world.bau)) == 1
    auditor.post(url, {"close": ""})
    assert tasks(world.bau) == tasks(world.revision) == []
    assert "schon erledigt" in client_of(world.bau).post(url, {"text": "Liste 4"}).text
    assert Entry.objects.filter(subject_type="revision.bemerkung").count() == 4


def test_an_invoice_or_record_leads_to_a_note_about_it(world, client_of):
    blatt, auditor = measure(world, {"01.0010": "100"}), client_of(world.revision)
    for topic, chosen in [(blatt, "aufmassblatt"), (rechnung := invoices.submit(world), rechnung.pk)]:
        link = re.search(r'href="([^"]+)">Bemerkung schreiben', auditor.get(topic.get_absolute_url()).text)
        assert f'value="{chosen}" selected' in auditor.get(link[1]).text


def test_the_contractor_sees_nothing_and_only_revision_writes_or_closes(world, client_of):
    note = services.write_note(world.revision, world.vertrag, "Frage")
    assert client_of(world.an).get(note.get_absolute_url()).status_code == 404
    assert tasks(world.an) == []
    for act in [
        lambda: services.reply(world.an, note, "x"),
        lambda: services.close_note(world.bau, note),
        lambda: services.write_note(world.verwaltung, world.vertrag, "x"),
        lambda: services.request_pruefakte(world.an, world.vertrag),
    ]:
        with pytest.raises(PermissionDenied):
            act()


def test_notes_and_answers_are_written_once_and_never_changed(world):
    for _ in range(2):
        services.reply(world.bau, services.write_note(world.revision, world.vertrag, "Frage"), "Antwort")
    for model in (Bemerkung, Antwort):
        assert model.objects.count() == 1
        with pytest.raises(IntegrityError), transaction.atomic():
            model.objects.update(text="Anders")


def test_a_note_cannot_be_about_another_contract(world):
    with pytest.raises(Refusal, match="anderen Vertrag"):
        services.write_note(world.revision, world.contract(), "Frage", rechnung=invoices.draft(world))


def test_an_approved_schlussrechnung_waits_until_revision_takes_it_up(world):
    measure(world, {"01.0010": "100"})
    services.request_pruefakte(world.bau, world.vertrag)
    rechnung = invoices.settle(world, "schluss")
    assert tasks(world.revision) == [f"{rechnung} ist angeordnet: Akte prüfen"]
    services.write_note(world.revision, world.vertrag, "Frage", rechnung=rechnung)
    assert tasks(world.revision) == []

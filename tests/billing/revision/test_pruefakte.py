import hashlib
import json
from io import BytesIO

from python_calamine import CalamineWorkbook

from billing.revision import services
from foundation.documents import store
from foundation.documents.models import Document
from foundation.journal.models import Entry
from tests.billing.revision.files import build_pruefakte, check, problems, tamper, unpacked


def rows(data):
    return CalamineWorkbook.from_filelike(BytesIO(data)).get_sheet_by_index(0).to_python()[3:]


def test_it_holds_the_sealed_files_and_the_lists(sealed):
    members = unpacked(sealed.pruefakte)
    assert {sealed.statement, sealed.record, sealed.meldung} <= set(members.values())
    assert {row[1] for row in rows(members["Listen/Mengenbuch.xlsx"])} == {"01.0010", "01.0020"}
    assert {row[2] for row in rows(members["Listen/Preisreihen.xlsx"])} == {1}
    assert "Aufmaßblatt Nr. 1" in [row[2] for row in rows(members["Listen/Dateien.xlsx"])]
    assert len(rows(members["Listen/Zahlungen.xlsx"])) == 1


def test_each_journal_line_hashes_to_what_the_next_one_and_the_readable_journal_name(sealed):
    members = unpacked(sealed.pruefakte)
    lines = members["Journal/journal.jsonl"].splitlines()
    hashes = [hashlib.sha256(line).hexdigest() for line in lines]
    assert [json.loads(line)["previous"] for line in lines] == ["", *hashes[:-1]]
    assert [row[4] for row in rows(members["Journal/Journal.xlsx"])] == hashes


def test_it_names_the_pdfs_that_are_pending(sealed):
    notes = " ".join(check(sealed.pruefakte).notes)
    assert "„Aufmaßblatt Nr. 2 als gesiegeltes PDF“ ist noch nicht fertig" in notes
    assert "Aufmaßblatt Nr. 1 " not in notes


def test_names_are_safe_and_unique_and_nothing_foreign_gets_in(world, client_of):
    for name in ["../../a.txt", "Plan.pdf", "plan.pdf", "Plan.pdf", "😀" * 150 + ".txt"]:
        store.save(world.bau, world.vertrag, name, b"Anlage", "anlage")
    store.save(world.bau, world.vertrag, "alt.zip", b"fremd", "pruefakte")
    store.save(world.an, world.vertrag, "Entwurf.csv", b"fremd", "upload")
    store.save(world.bau, world.contract(), "Anderer Vertrag.txt", b"fremd", "anlage")
    data = build_pruefakte(world)
    members = unpacked(data)
    names = [name for name in members if name.startswith("Anlagen/")]
    assert len({name.lower() for name in names}) == 5
    assert all(name.count("/") == 1 and len(name.encode()) < 255 for name in names)
    assert b"fremd" not in members.values()
    assert problems(data) == ""
    url = Document.objects.last().get_absolute_url()
    assert [client_of(user).get(url).status_code for user in (world.bau, world.an)] == [200, 404]


def test_damage_in_the_installation_is_sealed_into_it(world):
    store.path(store.save(world.bau, world.vertrag, "Scan.txt", b"verloren", "scan")).unlink()
    tamper(lambda: Entry.objects.filter(number=2).update(text="Anders."))
    found = check(build_pruefakte(world)).problems
    assert "(„Scan.txt“) fehlt" in found[0]
    assert found[-1] == "Journal, Eintrag 2: Der Inhalt wurde nachträglich verändert."


def test_a_double_click_builds_one(world):
    first, second = (services.request_pruefakte(world.bau, world.vertrag) for _ in range(2))
    assert first == second


def test_a_file_that_was_removed_with_its_row_fails(world):
    store.attach(world.bau, world.vertrag, ("Plan.txt", b"Plan"), "anlage")
    tamper(Document.objects.all().delete)
    assert "Die dort genannte Datei fehlt" in problems(build_pruefakte(world))

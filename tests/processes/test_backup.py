import hashlib
import json
import shutil
import sys
from zipfile import ZipFile

import pytest

from foundation.documents.pdf.seal import current_certificate, ensure_seal
from tests.processes import scenes
from tests.processes.installation import ROOT, Installation, kill, until


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    site = Installation(tmp_path_factory.mktemp("backup") / "original")
    site.call(scenes.contract, True)
    site.spent_id = site.call(scenes.spend_a_user_id)
    site.backup = site.folder / "backup.zip"
    site.run("backup", site.backup)
    site.rows = site.call(scenes.everything)
    return site


def files(site):
    found = [*site.data.glob("*.key"), *site.data.glob("documents/*/*"), *site.data.glob("seal/**/*.pem")]
    return {path.relative_to(site.data): path.read_bytes() for path in found}


def altered(original, path, change, rehash=False):
    with ZipFile(original.backup) as source:
        members = {name: source.read(name) for name in source.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    if rehash:
        manifest["sha256"] = {name: hashlib.sha256(data).hexdigest() for name, data in members.items()}
    with ZipFile(path, "w") as target:
        for name, data in (members | {"manifest.json": json.dumps(manifest)}).items():
            target.writestr(name, data)
    return path


def test_a_restore_gives_back_every_value_file_and_key(original, site):
    """Where the suite runs on PostgreSQL, this moves the installation there."""
    site.run("restore", original.backup)
    assert site.call(scenes.everything) == original.rows
    assert files(site) == files(original)
    assert any(path.suffix == ".pdf" for path in files(site))
    assert site.call(scenes.faults) == []
    assert site.call(scenes.spend_a_user_id) == original.spent_id + 1


def test_an_installation_moves_to_postgresql_and_back(original, install):
    there, back = install(postgresql=True), install(postgresql=False)
    there.run("restore", original.backup)
    there.run("backup", "moved.zip")
    back.run("restore", there.folder / "moved.zip")
    assert back.call(scenes.everything) == original.rows


def test_a_backup_taken_while_others_write_is_consistent(site, install):
    site.call(scenes.write_mail)
    code = "from tests.processes.scenes import keep_writing; keep_writing()"
    writer = site.spawn([*site.program, "shell", "--no-imports", "-c", code])
    until(lambda: site.query("SELECT 1 FROM documents_document"))
    site.run("backup", "busy.zip")
    assert writer.poll() is None
    kill(writer)
    copy = install()
    copy.run("restore", site.folder / "busy.zip")
    assert copy.call(scenes.faults) == []
    ((length,),) = copy.query("SELECT sum(length) FROM journal_chain")
    assert copy.query("SELECT count(*) FROM journal_entry") == [(length,)]


def test_neither_command_overwrites(original):
    before = original.backup.read_bytes()
    for command in ("backup", "restore"):
        result = original.attempt(command, original.backup)
        assert result.returncode == 1
        assert "überschreibt nichts" in result.stderr
    assert original.backup.read_bytes() == before
    assert original.call(scenes.everything) == original.rows
    assert original.backup.stat().st_mode & 0o077 == 0


JOURNAL = "tables/journal_entry.jsonl"


@pytest.mark.parametrize(
    ("change", "rehash", "cause"),
    [
        (lambda members, manifest: members.update({JOURNAL: b""}), False, "verändert"),
        (lambda members, manifest: members.pop(JOURNAL), True, "fehlt"),
        (lambda members, manifest: members.update({"files/../outside.key": b"x"}), True, "gehört nicht"),
        (lambda members, manifest: manifest.update(format=2), False, "Format 2"),
        (lambda members, manifest: manifest.pop("tables"), False, "keine Sicherung"),
        (
            lambda members, manifest: manifest["migrations"].append(["journal", "9999_x"]),
            False,
            "neueren Version",
        ),
    ],
)
def test_a_changed_archive_is_refused_before_anything_is_written(original, site, change, rehash, cause):
    path = altered(original, site.folder / "changed.zip", change, rehash)
    result = site.attempt("restore", path)
    assert result.stderr.startswith(f"{path}: ")
    assert cause in result.stderr
    assert [path.name for path in files(site)] == ["secret.key"]
    assert not (site.folder / "outside.key").exists()


def test_a_restore_that_fails_late_leaves_nothing_and_can_be_repeated(original, site):
    dangling = altered(
        original,
        site.folder / "changed.zip",
        lambda members, _: members.update({"tables/accounts_firma.jsonl": b""}),
        True,
    )
    assert "nichts eingespielt" in site.attempt("restore", dangling).stderr
    before = files(site)
    (site.data / "seal").write_text("in the way")
    assert str(site.data / "seal") in site.attempt("restore", original.backup).stderr
    assert site.query("SELECT count(*) FROM journal_entry") == [(0,)]
    assert files(site) == before
    (site.data / "seal").unlink()
    site.run("restore", original.backup)
    assert files(site) == files(original)


def test_a_lost_document_is_reported_and_stops_no_backup(original, install):
    site = install(postgresql=False)
    shutil.copytree(original.data, site.data)
    lost = next(site.data.glob("documents/*/*"))
    lost.unlink()
    result = site.attempt("backup", "rest.zip")
    assert (result.returncode, str(lost) in result.stderr) == (1, True)
    with ZipFile(site.folder / "rest.zip") as written:
        assert JOURNAL in written.namelist()


def test_a_newer_version_restores_the_backup_and_migrates_it(original, site):
    """The newer version is a copy of the code whose journal has one more column."""
    code = site.folder / "newer"
    for name in ("stoffpreis", "billing", "contracts", "foundation", "templates", "static"):
        shutil.copytree(ROOT / name, code / name)
    site.program = [sys.executable, shutil.copy(ROOT / "manage.py", code)]
    models = code / "foundation/journal/models.py"
    column = '    origin = models.CharField(max_length=9, default="older")\n'
    models.write_text(models.read_text().replace("    guards = ", f"{column}    guards = "))
    site.run("makemigrations", "journal", "--skip-checks")
    site.run("restore", original.backup)
    ((entries,),) = original.query("SELECT count(*) FROM journal_entry")
    assert site.query("SELECT origin, count(*) FROM journal_entry GROUP BY origin") == [("older", entries)]
    assert "bestanden" in site.run("verify")


def test_a_restore_does_not_replace_another_installations_seal(original, site):
    seal = ensure_seal(site.data / "seal", "Anderes Amt")
    assert "überschreibt nichts" in site.attempt("restore", original.backup).stderr
    assert current_certificate(site.data / "seal") == seal

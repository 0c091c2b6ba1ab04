import os
import subprocess
import sys
from pathlib import Path

import pytest

from billing.revision.command import main
from foundation.documents.pdf.seal import renew_seal
from foundation.errors import Refusal
from tests.billing.revision.files import sealed_with

MANAGE = Path(__file__).resolve().parents[3] / "manage.py"


@pytest.fixture
def folder(tmp_path, monkeypatch, sealed):
    monkeypatch.setenv("STOFFPREIS_DATA", str(tmp_path / "data"))
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.chdir(tmp_path)
    for name, data in [
        ("a.pdf", sealed.statement),
        ("a.zip", sealed.pruefakte),
        ("a.pem", sealed.certificate),
    ]:
        Path(name).write_bytes(data)
    return tmp_path


def run(*arguments):
    command = [sys.executable, MANAGE, "verify", *arguments]
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    assert "django" not in done.stderr
    return (
        done.returncode,
        done.stdout,
        [s for s in done.stderr.splitlines() if not s.startswith("import time:")],
    )


def test_a_file_is_checked_without_django_or_a_data_folder(folder):
    status, shown, errors = run("a.zip", "--trust", "a.pem")
    assert (status, errors) == (0, [])
    assert "15.638,00" in shown
    assert not (folder / "data").exists()


def test_an_untrusted_seal_is_named_and_fails_with_one_message(folder):
    status, shown, [message] = run("a.pdf")
    assert status == 1
    assert message.startswith("a.pdf: Das Siegel")
    assert "Vertrauenswürdig: nein" in shown and "--trust" in shown


def test_the_installation_trusts_its_current_and_earlier_certificates(folder, capsys):
    for name in ("alt", "neu"):
        renew_seal(folder / "data/seal", name)
        Path(f"{name}.pdf").write_bytes(sealed_with({}, folder / "data/seal"))
    assert main(["alt.pdf"]) == main(["neu.pdf"]) == 0
    assert "Zertifikat: alt" in capsys.readouterr().out


def test_a_certificate_may_be_saved_as_utf_16(folder, sealed):
    Path("a.pem").write_text(sealed.certificate.decode(), encoding="utf-16")
    assert main(["a.pdf", "--trust", "a.pem"]) == 0


def test_a_bad_certificate_file_is_named(folder):
    with pytest.raises(Refusal, match=r"a\.zip: Die Zertifikatsdatei"):
        main(["a.pdf", "--trust", "a.zip"])


def test_a_folder_without_an_installation_says_so_and_stays_empty(folder):
    with pytest.raises(Refusal, match="keine Installation"):
        main([])
    assert not (folder / "data").exists()


def test_without_a_file_the_installation_is_checked(world, monkeypatch, capsys, tmp_path):
    monkeypatch.setenv("STOFFPREIS_DATA", str(tmp_path))
    (tmp_path / "stoffpreis.sqlite3").touch()
    assert main([]) == 0
    assert "Geprüfte Journale: 2" in capsys.readouterr().out

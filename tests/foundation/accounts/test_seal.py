import io

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from foundation.accounts.services import seal
from foundation.documents.pdf.seal import renew_seal
from foundation.errors import Refusal
from tests.foundation.accounts.helpers import last_entry, url
from tests.world import PASSWORD


@pytest.fixture(autouse=True)
def _own_seal_folder(settings, tmp_path):
    settings.SEAL_DIR = tmp_path / "seal"


@pytest.fixture(scope="module")
def p12(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    certificate = x509.load_pem_x509_certificate(renew_seal(folder, "Stadtsiegel").pem)
    key = serialization.load_pem_private_key((folder / "seal.pem").read_bytes(), None)
    encryption = serialization.BestAvailableEncryption(b"geheim")
    (folder / "amt.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(b"", key, certificate, None, encryption)
    )
    return folder / "amt.p12"


def test_renewing_is_journalled_and_keeps_earlier_certificates(world, client_of):
    client = client_of(world.verwaltung)
    assert "noch kein Siegel" in client.get(url("seal")).text
    assert client.get(url("seal-certificate")).status_code == 409
    old = seal.renew(None)
    client.post(url("seal-renew"), {"current": "falsch"})
    assert seal.current() == old
    page = client.post(url("seal-renew"), {"current": PASSWORD}, follow=True)
    new = seal.current()
    assert new != old and new.fingerprint in page.text.replace(" ", "")
    assert new.fingerprint in last_entry(world.verwaltung).text
    assert client_of(world.revision).get(url("seal-certificate")).getvalue() == new.pem
    assert client.get(url("seal-certificate"), {"alle": ""}).getvalue() == b"".join(
        sorted([old.pem, new.pem])
    )
    assert client_of(world.an).get(url("seal-certificate")).status_code == 403


def test_the_authority_uploads_its_own_key(world, client_of, p12):
    def upload(data, passphrase):
        form = {"file": SimpleUploadedFile("amt.p12", data), "passphrase": passphrase, "current": PASSWORD}
        return client_of(world.verwaltung).post(url("seal-upload"), form, follow=True).text

    assert "Passwort ist falsch" in upload(p12.read_bytes(), "anders")
    assert "keine PKCS#12-Datei" in upload(p12.read_bytes()[:200], "geheim")
    assert seal.current() is None
    assert "Stadtsiegel" in upload(p12.read_bytes(), "geheim")
    entry = last_entry(world.verwaltung)
    assert "Eigenes Siegel" in entry.text and "geheim" not in entry.data


def test_the_command_renews_installs_and_shows(world, p12, monkeypatch):
    with pytest.raises(Refusal, match="noch kein Siegel"):
        call_command("seal")
    assert "Bauamt" in call_command("seal", "--renew")
    monkeypatch.setattr("sys.stdin", io.StringIO("anders\ngeheim\n"))
    with pytest.raises(Refusal, match=r"amt\.p12: Das Passwort ist falsch"):
        call_command("seal", "--install", p12)
    assert "Stadtsiegel" in call_command("seal", "--install", p12)
    assert seal.current().fingerprint in last_entry(world.verwaltung).text
    assert call_command("seal", "--pem").count("BEGIN") == 2
    with pytest.raises(FileNotFoundError):
        call_command("seal", "--install", p12.with_name("fehlt.p12"))

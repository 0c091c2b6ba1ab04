import multiprocessing
from datetime import datetime, timedelta

import pytest

from foundation.documents.pdf import seal
from foundation.documents.pdf.check import check_seal
from foundation.errors import Refusal
from tests.foundation.documents.pdf.tools import NAME, issue, p12, poppler


def test_pdfsig_accepts_the_seal(sealed, tmp_path):
    verdict = poppler("pdfsig", sealed, tmp_path, "-nocert")
    assert "Signature is Valid" in verdict
    assert "Total document signed" in verdict
    assert "ETSI.CAdES.detached" in verdict


def test_processes_that_start_at_once_share_one_private_seal(tmp_path):
    folder = tmp_path / "keys"
    with multiprocessing.get_context("fork").Pool(3) as pool:
        (info,) = set(pool.starmap(seal.ensure_seal, [(folder, NAME)] * 3))
    assert seal.known_certificates(folder) == [info.pem]
    assert info.subject == NAME
    assert {path.stat().st_mode & 0o777 for path in folder.rglob("*") if path.is_file()} == {0o600}


def test_after_renewal_old_statements_verify_and_the_old_key_is_gone(plain, tmp_path):
    old = seal.install_pkcs12(tmp_path, p12(*issue("Alt")), "geheim")
    before = seal.seal_pdf(plain, tmp_path, reason="alt")
    new = seal.renew_seal(tmp_path, "Straßenbauamt " + "ü" * 60)
    after = seal.seal_pdf(plain, tmp_path, reason="neu")
    reports = [check_seal(pdf, seal.known_certificates(tmp_path)) for pdf in (before, after)]
    assert [(r.ok, r.fingerprint) for r in reports] == [(True, old.fingerprint), (True, new.fingerprint)]
    assert seal.current_certificate(tmp_path) == new
    stored = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert stored.count(b"BEGIN PRIVATE KEY") == 1


@pytest.mark.parametrize(
    ("data", "password", "message"),
    [
        (lambda: p12(*issue("A")), "falsch", "Passwort ist falsch"),
        (lambda: b"kein Zertifikat", "", "keine PKCS#12-Datei"),
        (lambda: p12(None, issue("A")[1]), "geheim", "keinen privaten Schlüssel"),
        (lambda: p12(issue("A")[0], None), "geheim", "kein Zertifikat"),
        (lambda: p12(*issue("A", days=(-9, -2))), "geheim", "abgelaufen"),
        (lambda: p12(*issue("A", days=(2, 9))), "geheim", "gilt erst ab"),
        (lambda: p12(*issue("A", signs=False)), "geheim", "nicht zum Signieren"),
    ],
)
def test_an_unusable_pkcs12_leaves_the_seal_alone(store, data, password, message):
    before = seal.known_certificates(store)
    with pytest.raises(Refusal, match=message):
        seal.install_pkcs12(store, data(), password)
    assert seal.known_certificates(store) == before


def test_an_expired_seal_is_not_used(plain, store, monkeypatch):
    class Later(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(days=4000)

    monkeypatch.setattr(seal, "datetime", Later)
    with pytest.raises(Refusal, match="abgelaufen"):
        seal.seal_pdf(plain, store, reason="spät")


def test_an_empty_store_says_so(plain, tmp_path):
    assert seal.known_certificates(tmp_path) == []
    with pytest.raises(Refusal, match="kein Siegel"):
        seal.seal_pdf(plain, tmp_path, reason="früh")

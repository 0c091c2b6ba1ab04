import random
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.generic import TextStringObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.signers import pdf_signer

from foundation.documents.pdf import seal
from foundation.documents.pdf.check import check_seal, embedded_files
from foundation.errors import ReadError, Refusal
from tests.foundation.documents.pdf.tools import ATTACHMENTS, NAME, issue, p12, pem


def sealed_by(plain, folder, *pkcs12_parts):
    seal.install_pkcs12(folder, p12(*pkcs12_parts), "geheim")
    return seal.seal_pdf(plain, folder, reason="Probe")


def test_our_own_seal_passes(sealed, store):
    report = check_seal(sealed, seal.known_certificates(store))
    assert (report.ok, report.problems, report.signer) == (True, (), NAME)
    assert report.fingerprint == seal.current_certificate(store).fingerprint
    assert abs(datetime.now(UTC) - report.signed_at) < timedelta(hours=1)
    assert embedded_files(sealed) == ATTACHMENTS


def test_one_changed_byte_fails_quietly_even_inside_the_signature(sealed, store, caplog):
    known, chance = seal.known_certificates(store), random.Random(1)
    start = sealed.rindex(b"<3082")
    end = sealed.index(b">", start)
    places = [*chance.sample(range(len(sealed)), 30), *chance.sample(range(start, end), 30)]
    changes = [
        (place, b"1" if sealed[place] == ord("0") else b"0") for place in (*places, start + 52, end - 1)
    ]
    for place, byte in [*changes, (sealed.index(b"A", start), b"a")]:
        report = check_seal(sealed[:place] + byte + sealed[place + 1 :], known)
        assert not report.ok and report.problems, place
    assert not caplog.records


def test_later_additions_fail(sealed, store, tmp_path):
    writer, updated = IncrementalPdfFileWriter(BytesIO(sealed)), BytesIO()
    writer.root["/Lang"] = TextStringObject("en")
    writer.update_root()
    writer.write(updated)
    signed_twice = sealed_by(sealed, tmp_path, *issue("Zweiter"))
    known = seal.known_certificates(store) + seal.known_certificates(tmp_path)
    for pdf in (sealed + b"\n", updated.getvalue(), signed_twice):
        report = check_seal(pdf, known)
        assert (report.intact, report.covers_whole_file, report.ok) == (True, False, False)
        assert "hinzugefügt" in report.problems[0]
    assert not check_seal(sealed + b"Nachtrag" * 500, known).ok


def test_a_foreign_seal_with_our_name_is_not_trusted(plain, store, tmp_path):
    foreign = sealed_by(plain, tmp_path, *issue(NAME))
    for known in (seal.known_certificates(store), []):
        report = check_seal(foreign, known)
        assert (report.intact, report.signer, report.trusted, report.ok) == (True, NAME, False, False)
        assert report.fingerprint in report.problems[0]


def test_a_chain_to_a_given_ca_is_trusted(plain, tmp_path):
    root = issue("Wurzel", ca=True)
    middle = issue("Land", root, ca=True)
    pdf = sealed_by(plain, tmp_path, *issue("Amt", middle), middle[1], root[1])
    assert check_seal(pdf, [root[1].public_bytes(Encoding.DER)]).ok
    assert check_seal(pdf, seal.known_certificates(tmp_path)).ok
    assert not check_seal(pdf, [pem(issue("Wurzel", ca=True))]).trusted


@pytest.mark.parametrize(("days_ago", "trusted"), [(15, True), (5, False)])
def test_trust_is_judged_at_signing_time(plain, tmp_path, monkeypatch, days_ago, trusted):
    class Earlier(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - timedelta(days=days_ago)

    root = issue("Wurzel", ca=True, days=(-30, 30))
    leaf = issue("Amt", root, days=(-20, -10))
    with monkeypatch.context() as patch:
        patch.setattr(seal, "_require_valid", lambda info: None)
        patch.setattr(pdf_signer, "datetime", Earlier)
        pdf = sealed_by(plain, tmp_path, *leaf)
    assert [check_seal(pdf, [pem(anchor)]).ok for anchor in (root, leaf)] == [trusted, trusted]


def test_no_seal_is_named(plain):
    assert check_seal(plain, []).problems == ("Das PDF trägt kein Siegel.",)


@pytest.mark.parametrize("garbage", [b"", b"Rechnung", b"%PDF-1.7\n1 0 obj\n<<"])
def test_garbage_gets_a_message(garbage):
    assert "kein lesbares PDF" in check_seal(garbage, []).problems[0]
    with pytest.raises(ReadError):
        embedded_files(garbage)
    with pytest.raises(Refusal, match="Zertifikatsdatei"):
        check_seal(b"", [garbage])

import shutil
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, Encoding, pkcs12

NAME = "Straßenbauamt Demo"
ATTACHMENTS = {"gleitung.json": b'{"erstattung": "15638.00"}', "Aufmaß.csv": b"OZ;Menge\n"}


def page(body):
    return f'<html lang="de"><title>Probe</title><body>{body}</body></html>'


def poppler(tool, pdf, folder, *options):
    if not shutil.which(tool):
        pytest.skip(f"{tool} (poppler-utils) is not installed")
    (folder / "probe.pdf").write_bytes(pdf)
    return subprocess.run([tool, *options, "probe.pdf"], cwd=folder, capture_output=True, text=True).stdout


def issue(name, issuer=None, *, ca=False, signs=True, days=(-1, 30)):
    """A (key, certificate) pair, self-signed unless `issuer` is such a pair."""
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    issuer_key, issuer_name = (issuer[0], issuer[1].subject) if issuer else (key, subject)
    start, end = (datetime.now(UTC) + timedelta(days=offset) for offset in days)
    builder = x509.CertificateBuilder(
        issuer_name, subject, key.public_key(), x509.random_serial_number(), start, end
    )
    builder = builder.add_extension(x509.BasicConstraints(ca, None), critical=True)
    builder = builder.add_extension(
        x509.KeyUsage(signs, False, False, False, True, ca, ca, False, False), True
    )
    return key, builder.sign(issuer_key, hashes.SHA256())


def p12(key, certificate, *chain):
    return pkcs12.serialize_key_and_certificates(
        b"", key, certificate, chain, BestAvailableEncryption(b"geheim")
    )


def pem(pair):
    return pair[1].public_bytes(Encoding.PEM)

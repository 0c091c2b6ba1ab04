"""The installation's seal, kept in a folder.

`seal.pem` holds the one private key, its certificate and the chain, so one rename changes the seal.
`certificates/` keeps every certificate that was ever in use, and no key.
"""

import fcntl
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from io import BytesIO
from pathlib import Path

from asn1crypto import keys as asn1_keys
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, padding, rsa
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_der_private_key,
    load_pem_private_key,
    pkcs12,
)
from cryptography.x509.oid import NameOID
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import SigSeedSubFilter
from pyhanko.sign.signers import PdfSignatureMetadata, SimpleSigner, sign_pdf
from pyhanko_certvalidator.registry import SimpleCertificateStore

from foundation.documents.pdf.certificates import CertificateInfo, load_certificates, seal_field_name
from foundation.errors import Refusal
from foundation.german import day

_CURRENT = "seal.pem"
_ARCHIVE = "certificates"
_LIFETIME = timedelta(days=3653)
_LONGEST_NAME = 64  # bytes, RFC 5280 ub-common-name


class _Signer(SimpleSigner):
    """pyHanko tests an RSA key's primes at each use. Ours were tested when it was made or installed."""

    def sign_raw(self, data: bytes, digest_algorithm: str) -> bytes:
        key = load_der_private_key(self.signing_key.dump(), None, unsafe_skip_rsa_key_validation=True)
        if isinstance(key, rsa.RSAPrivateKey) and digest_algorithm == "sha256":
            return key.sign(data, padding.PKCS1v15(), hashes.SHA256())
        return super().sign_raw(data, digest_algorithm)


def ensure_seal(folder: Path, name: str) -> CertificateInfo:
    """Make a seal unless there is one. Of several processes that start at once, one makes it."""
    with _locked(folder):
        if not (folder / _CURRENT).exists():
            _store(folder, *_self_signed(name))
        return current_certificate(folder)


def renew_seal(folder: Path, name: str) -> CertificateInfo:
    """Replace the seal by a new self-signed one."""
    with _locked(folder):
        return _store(folder, *_self_signed(name))


def install_pkcs12(folder: Path, data: bytes, password: str) -> CertificateInfo:
    """Replace the seal by the authority's own key and certificate."""
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(data, password.encode() or None)
    except (ValueError, TypeError, UnsupportedAlgorithm, x509.InvalidVersion) as error:
        raise Refusal(
            "Das Passwort ist falsch, oder die Datei ist keine PKCS#12-Datei (.p12, .pfx)."
        ) from error
    if key is None:
        raise Refusal("Die Datei enthält keinen privaten Schlüssel. Bitte mit Schlüssel exportieren.")
    if certificate is None or certificate.public_key() != key.public_key():
        raise Refusal("Die Datei enthält kein Zertifikat zu ihrem Schlüssel.")
    strong_rsa = isinstance(key, rsa.RSAPrivateKey) and key.key_size >= 2048
    strong_curve = isinstance(key, ec.EllipticCurvePrivateKey) and key.key_size >= 256
    if not (strong_rsa or strong_curve):
        raise Refusal("Der Schlüssel ist ungeeignet. Möglich sind RSA ab 2048 Bit und ECDSA ab 256 Bit.")
    for extension in certificate.extensions:
        usage = extension.value
        if isinstance(usage, x509.KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            raise Refusal("Das Zertifikat ist nicht zum Signieren ausgestellt.")
    _require_valid(CertificateInfo.of(certificate))
    with _locked(folder):
        return _store(folder, key, [certificate, *chain])


def current_certificate(folder: Path) -> CertificateInfo:
    return CertificateInfo.of(load_certificates(_read_current(folder))[0])


def known_certificates(folder: Path) -> list[bytes]:
    """The current and all earlier certificates as PEM, for `check_seal`. Empty where there is no seal."""
    known = {path.read_bytes() for path in (folder / _ARCHIVE).glob("*.pem")}
    if (folder / _CURRENT).exists():
        known.add(current_certificate(folder).pem)
    return sorted(known)


def seal_pdf(pdf: bytes, folder: Path, *, reason: str) -> bytes:
    """Add an invisible PAdES B-B signature. Its time is this machine's clock."""
    stored = _read_current(folder)
    certificates = load_certificates(stored)
    _require_valid(CertificateInfo.of(certificates[0]))
    key = load_pem_private_key(stored, None, unsafe_skip_rsa_key_validation=True)
    encoded = list(dict.fromkeys(certificate.public_bytes(Encoding.DER) for certificate in certificates))
    chain = [asn1_x509.Certificate.load(der) for der in encoded]
    signer = _Signer(
        signing_cert=chain[0],
        signing_key=asn1_keys.PrivateKeyInfo.load(
            key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
        ),
        cert_registry=SimpleCertificateStore.from_certs(chain[1:]),
    )
    metadata = PdfSignatureMetadata(
        field_name=seal_field_name(encoded),
        reason=reason,
        md_algorithm="sha256",
        subfilter=SigSeedSubFilter.PADES,
    )
    sealed = BytesIO()
    sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), metadata, signer=signer, output=sealed)
    return sealed.getvalue()


def _require_valid(info: CertificateInfo) -> None:
    now = datetime.now(UTC)
    if now > info.valid_until:
        raise Refusal(
            f"Das Zertifikat „{info.subject}“ ist am {day(info.valid_until)} abgelaufen. "
            "Bitte das Siegel erneuern."
        )
    if now < info.valid_from:
        raise Refusal(f"Das Zertifikat „{info.subject}“ gilt erst ab dem {day(info.valid_from)}.")


def _self_signed(name: str) -> tuple[PrivateKeyTypes, list[x509.Certificate]]:
    key = rsa.generate_private_key(public_exponent=65537, key_size=3072)
    common = name.strip().encode()[:_LONGEST_NAME].decode(errors="ignore") or "Stoffpreis"
    subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, common)])
    now = datetime.now(UTC)
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(hours=1))  # Other machines' clocks may lag.
        .not_valid_after(now + _LIFETIME)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return key, [certificate]


def _read_current(folder: Path) -> bytes:
    try:
        return (folder / _CURRENT).read_bytes()
    except FileNotFoundError as error:
        raise Refusal("Es ist noch kein Siegel eingerichtet.") from error


def _store(folder: Path, key: PrivateKeyTypes, chain: Sequence[x509.Certificate]) -> CertificateInfo:
    """The certificate is archived first, so nothing is ever sealed with an unknown one."""
    info = CertificateInfo.of(chain[0])
    (folder / _ARCHIVE).mkdir(mode=0o700, exist_ok=True)
    _replace(folder / _ARCHIVE / f"{info.fingerprint}.pem", info.pem)
    private = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    _replace(folder / _CURRENT, private + b"".join(link.public_bytes(Encoding.PEM) for link in chain))
    return info


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_suffix(".new")
    with open(draft, "wb", opener=_private) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
    directory = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(directory)
    finally:
        os.close(directory)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with open(folder / "lock", "ab", opener=_private) as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield

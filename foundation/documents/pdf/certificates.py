"""What people need to know about an X.509 certificate."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import NameOID

from foundation.errors import Refusal

SEAL_FIELD_PREFIX = "Siegel-"


@dataclass(frozen=True)
class CertificateInfo:
    subject: str
    issuer: str
    valid_from: datetime
    valid_until: datetime
    fingerprint: str
    """SHA-256 of the certificate, 64 hexadecimal digits in lower case."""
    pem: bytes
    self_signed: bool

    @classmethod
    def of(cls, certificate: x509.Certificate) -> "CertificateInfo":
        return cls(
            subject=_shown(certificate.subject),
            issuer=_shown(certificate.issuer),
            valid_from=certificate.not_valid_before_utc,
            valid_until=certificate.not_valid_after_utc,
            fingerprint=hashlib.sha256(certificate.public_bytes(Encoding.DER)).hexdigest(),
            pem=certificate.public_bytes(Encoding.PEM),
            self_signed=certificate.subject == certificate.issuer,
        )

    def valid_at(self, moment: datetime) -> bool:
        return self.valid_from <= moment <= self.valid_until


def _shown(name: x509.Name) -> str:
    common = name.get_attributes_for_oid(NameOID.COMMON_NAME)
    return str(common[0].value) if common else name.rfc4514_string()


def load_certificates(data: bytes) -> list[x509.Certificate]:
    """One certificate in DER, or any number in PEM."""
    try:
        if b"-----BEGIN" in data:
            return x509.load_pem_x509_certificates(data)
        return [x509.load_der_x509_certificate(data)]
    except (ValueError, x509.InvalidVersion) as error:
        raise Refusal(
            "Die Zertifikatsdatei ist nicht lesbar. Erwartet wird X.509 als PEM oder DER."
        ) from error


def seal_field_name(certificates: Iterable[bytes]) -> str:
    """A signature does not cover the certificates beside it. The field's name, which it covers, does."""
    return SEAL_FIELD_PREFIX + hashlib.sha256(b"".join(sorted(certificates))).hexdigest()[:32]

"""Is this PDF exactly what was sealed, and by whom? Revocation lists are not consulted."""

import logging
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO

from asn1crypto import cms
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import EmbeddedPdfSignature, KeyUsageConstraints, validate_pdf_signature
from pyhanko.sign.validation.status import PdfSignatureStatus
from pyhanko_certvalidator import ValidationContext
from pypdf import PdfReader

from foundation.documents.pdf.certificates import (
    SEAL_FIELD_PREFIX,
    CertificateInfo,
    load_certificates,
    seal_field_name,
)
from foundation.errors import ReadError

# These libraries log a traceback for each bad file; the report says the same in German.
for _library in ("pyhanko", "pyhanko_certvalidator", "pypdf"):
    logging.getLogger(_library).setLevel(logging.CRITICAL + 1)

_UNREADABLE = "Die Datei ist kein lesbares PDF, oder ihr Siegel ist beschädigt."
_SIGNING = KeyUsageConstraints(key_usage={"digital_signature", "non_repudiation"}, match_all_key_usages=False)


@dataclass(frozen=True)
class SealReport:
    intact: bool = False
    covers_whole_file: bool = False
    trusted: bool = False
    signer: str = ""
    fingerprint: str = ""
    signed_at: datetime | None = None
    """By the signer's own clock."""
    problems: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return self.intact and self.covers_whole_file and self.trusted


def check_seal(pdf: bytes, trusted: Iterable[bytes]) -> SealReport:
    """Judge the first seal of a PDF. `trusted` holds seal or CA certificates, as PEM or DER.

    Any `pdf` gives a report. Only an unreadable certificate in `trusted` raises a Refusal.
    """
    anchors = [certificate for data in trusted for certificate in load_certificates(data)]
    try:
        signatures = PdfFileReader(BytesIO(pdf), strict=False).embedded_signatures
        if not signatures:
            return SealReport(problems=("Das PDF trägt kein Siegel.",))
        return _judge(pdf, signatures[0], anchors)
    except Exception:  # A damaged file raises nearly any type in the PDF and ASN.1 parsers.
        return SealReport(problems=(_UNREADABLE,))


def embedded_files(pdf: bytes) -> dict[str, bytes]:
    """The attachments by name. They prove nothing unless `check_seal` passes."""
    try:
        found = {name: list(contents) for name, contents in PdfReader(BytesIO(pdf)).attachments.items()}
    except Exception as error:  # As in check_seal.
        raise ReadError.at("", "Die Datei ist kein lesbares PDF.") from error
    for name, contents in found.items():
        if len(set(contents)) != 1:
            raise ReadError.at("", f"Das PDF enthält mehrere Anlagen mit dem Namen „{name}“.")
    return {str(name): contents[0] for name, contents in found.items()}


def _judge(pdf: bytes, signature: EmbeddedPdfSignature, anchors: list[x509.Certificate]) -> SealReport:
    certificate = x509.load_der_x509_certificate(signature.signer_cert.dump())
    signer = CertificateInfo.of(certificate)
    signed_at = signature.self_reported_timestamp
    status = _validate(signature, [])
    start, gap_start, gap_end, rest = signature.byte_range
    intact = status.intact and status.valid and _envelope_untouched(signature, pdf[gap_start:gap_end])
    whole = (
        start == 0
        and gap_end + rest == len(pdf)
        and gap_end - gap_start == 2 * len(signature.pkcs7_content) + 2
    )
    in_time = signed_at is not None and signer.valid_at(signed_at)
    known = certificate in anchors or _issued_under(signature, anchors)

    problems = []
    if not intact:
        problems.append("Das PDF wurde nach dem Siegeln verändert.")
    if not whole:
        problems.append("Dem PDF wurde nach dem Siegeln etwas hinzugefügt; das Siegel deckt nicht alles ab.")
    if not in_time:
        problems.append(f"Das Zertifikat „{signer.subject}“ war zur Zeit des Siegelns nicht gültig.")
    elif intact and not known:
        problems.append(
            f"Das Siegel „{signer.subject}“ stammt von keinem vertrauenswürdigen Zertifikat "
            f"(SHA-256-Fingerabdruck {signer.fingerprint})."
        )
    return SealReport(
        intact=intact,
        covers_whole_file=whole,
        trusted=intact and known and in_time,
        signer=signer.subject,
        fingerprint=signer.fingerprint,
        signed_at=signed_at,
        problems=tuple(problems),
    )


def _validate(signature: EmbeddedPdfSignature, roots: list[x509.Certificate]) -> PdfSignatureStatus:
    context = ValidationContext(
        trust_roots=[asn1_x509.Certificate.load(root.public_bytes(Encoding.DER)) for root in roots],
        allow_fetching=False,
        moment=signature.self_reported_timestamp,
    )
    return validate_pdf_signature(signature, context, key_usage_settings=_SIGNING, skip_diff=True)


def _issued_under(signature: EmbeddedPdfSignature, anchors: list[x509.Certificate]) -> bool:
    for anchor in anchors:
        # The path validator asserts where an anchor has the issuer's name but another type of key.
        with suppress(AssertionError):
            if _validate(signature, [anchor]).trusted:
                return True
    return False


def _envelope_untouched(signature: EmbeddedPdfSignature, written: bytes) -> bool:
    """No signature covers its own container. Rebuild ours from its signed parts and compare each byte."""
    if not signature.field_name.startswith(SEAL_FIELD_PREFIX):
        return True
    certificates = [choice.chosen for choice in signature.signed_data["certificates"]]
    if signature.field_name != seal_field_name(certificate.dump() for certificate in certificates):
        return False
    info, signer = signature.signer_info, signature.signer_cert
    digest = {"algorithm": "sha256"}
    mechanism = "sha256_rsa" if signer.public_key.algorithm == "rsa" else "sha256_ecdsa"
    issued = {"issuer": signer.issuer, "serial_number": signer.serial_number}
    signer_info = {
        "version": "v1",
        "sid": cms.SignerIdentifier({"issuer_and_serial_number": issued}),
        "digest_algorithm": digest,
        "signed_attrs": info["signed_attrs"],
        "signature_algorithm": {"algorithm": mechanism},
        "signature": info["signature"].native,
    }
    content = {
        "version": "v1",
        "digest_algorithms": [digest],
        "encap_content_info": {"content_type": "data"},
        "certificates": certificates,
        "signer_infos": [signer_info],
    }
    rebuilt: bytes = cms.ContentInfo({"content_type": "signed_data", "content": content}).dump()
    return written == b"<" + rebuilt.hex().upper().encode().ljust(len(written) - 2, b"0") + b">"

"""Changing the installation's seal. `user` is None on the command line.

The seal's module is imported late, because pyHanko loads slowly and web processes rarely need it.
"""

from django.conf import settings
from django.db import transaction

from foundation.accounts.models import Behoerde, User
from foundation.accounts.services.common import begin_operator
from foundation.documents.pdf.certificates import CertificateInfo
from foundation.journal import services as journal


def current() -> CertificateInfo | None:
    from foundation.documents.pdf.seal import current_certificate, known_certificates

    return current_certificate(settings.SEAL_DIR) if known_certificates(settings.SEAL_DIR) else None


def all_certificates() -> bytes:
    """The current and every earlier certificate as one PEM file."""
    from foundation.documents.pdf.seal import known_certificates

    return b"".join(known_certificates(settings.SEAL_DIR))


def make_first(behoerde: Behoerde) -> None:
    """The seal waits for the first authority, so that it bears its name."""
    from foundation.documents.pdf.seal import ensure_seal

    ensure_seal(settings.SEAL_DIR, behoerde.name)


def _record(user: User | None, behoerde: Behoerde, done: str, info: CertificateInfo) -> CertificateInfo:
    text = f"{done}: „{info.subject}“, Fingerabdruck {info.fingerprint}."
    journal.record(user, behoerde, text, fingerprint=info.fingerprint, valid_until=info.valid_until)
    return info


@transaction.atomic
def renew(user: User | None) -> CertificateInfo:
    from foundation.documents.pdf.seal import renew_seal

    behoerde = begin_operator(user)
    return _record(user, behoerde, "Neues Siegel erzeugt", renew_seal(settings.SEAL_DIR, behoerde.name))


@transaction.atomic
def install(user: User | None, data: bytes, password: str) -> CertificateInfo:
    from foundation.documents.pdf.seal import install_pkcs12

    behoerde = begin_operator(user)
    return _record(
        user, behoerde, "Eigenes Siegel eingespielt", install_pkcs12(settings.SEAL_DIR, data, password)
    )

"""Building a Prüfakte, and changing sealed files."""

import warnings
import zipfile
from io import BytesIO

from django.conf import settings
from django.db import connection
from pypdf import PdfWriter

from billing.revision import services
from billing.revision.verification import check_file
from foundation.db import guards
from foundation.documents import queue, store
from foundation.documents.pdf.seal import known_certificates, seal_pdf


def build_pruefakte(world):
    job = services.request_pruefakte(world.revision, world.vertrag)
    queue.run(job.pk)
    job.refresh_from_db()
    assert job.document, job.error
    return store.read(job.document)


def check(data):
    return check_file(BytesIO(data), known_certificates(settings.SEAL_DIR))


def problems(data):
    return " ".join(check(data).problems)


def unpacked(data):
    with zipfile.ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(members):
    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Duplicate name")
        for name, data in members:
            archive.writestr(name, data)
    return buffer.getvalue()


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


def sealed_with(attachments, folder=None):
    """A blank page with these attachments, under the installation's seal or the one in `folder`."""
    writer, buffer = PdfWriter(), BytesIO()
    writer.add_blank_page(100, 100)
    for name, data in attachments.items():
        writer.add_attachment(name, data)
    writer.write(buffer)
    return seal_pdf(buffer.getvalue(), folder or settings.SEAL_DIR, reason="Test")


def tamper(change):
    """Run `change` as somebody would who can lift the database's triggers."""
    connection.check_constraints()
    guards.remove(connection)
    change()
    connection.check_constraints()
    guards.install(connection)

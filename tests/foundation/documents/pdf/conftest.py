import pytest

from foundation.documents.pdf.render import render_pdf
from foundation.documents.pdf.seal import ensure_seal, seal_pdf
from tests.foundation.documents.pdf.tools import ATTACHMENTS, NAME, page


@pytest.fixture(scope="package")
def plain():
    return render_pdf(page("<h1>Schlussrechnung</h1>15.638,00 €"), stylesheet="", attachments=ATTACHMENTS)


@pytest.fixture(scope="package")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seal")
    ensure_seal(folder, NAME)
    return folder


@pytest.fixture(scope="package")
def sealed(plain, store):
    return seal_pdf(plain, store, reason="Feststellung")

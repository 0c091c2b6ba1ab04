import pytest

from billing.rechnung.einvoice import is_einvoice, read_einvoice
from tests.billing.rechnung.einvoice.files import CII, UBL, pdf
from tests.mutations import outcomes


@pytest.mark.parametrize(
    "data", [UBL.encode(), CII.encode(), pdf({"xrechnung.xml": UBL})], ids=["ubl", "cii", "pdf"]
)
def test_a_damaged_file_is_read_or_refused(data):
    counts = outcomes(lambda damaged: (is_einvoice(damaged), read_einvoice(damaged)), data)
    assert set(counts) == {"read", "refused"}

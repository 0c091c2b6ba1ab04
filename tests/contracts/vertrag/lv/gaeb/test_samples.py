import csv
import re
from decimal import Decimal

import pytest

from contracts.vertrag.lv.diff import diff_lv
from contracts.vertrag.lv.gaeb import is_gaeb, read_gaeb
from contracts.vertrag.lv.merge import is_prices_only, merge_prices
from contracts.vertrag.lv.model import Art
from contracts.vertrag.lv.sums import billed_sum, lv_sum
from tests.samples import sample


def read(name):
    return read_gaeb(sample(f"gaeb/{name}").read_bytes())


def amount(text):
    return Decimal(text) if text else None


def bare(oz):
    return re.sub("[. ]", "", oz)


def test_every_sample_gives_its_expected_figures():
    rows = list(csv.DictReader(sample("gaeb/EXPECTED.tsv").read_text().splitlines(), delimiter="\t"))
    assert rows
    for row in rows:
        lv = read(row["file"])
        tender = re.search(r"quantities_and_flags_from=(\S+)", row["features"])
        plain = [p for p in lv.positionen if p.art is not Art.ZUSCHLAG]
        found = {
            "positions": len(plain),
            "markup_items": len(lv.positionen) - len(plain),
            "sum_of_quantities": sum(p.menge or 0 for p in plain),
            "net_total_recomputed": lv_sum(merge_prices(read(tender[1]), lv) if tender else lv).net,
            "net_total_stated": lv.summe_laut_datei,
        }
        assert found == {name: amount(row[name]) for name in found}, row["file"]
        assert (bare(plain[0].oz), bare(plain[-1].oz)) == (bare(row["first_oz"]), bare(row["last_oz"]))
        assert is_prices_only(lv) == bool(tender)


@pytest.mark.parametrize(
    "names",
    [
        ("LV_Los01.X83", "LV_Los01.D83", "LV_Los01.P83"),
        ("GAEBXML_DE.X86", "GAEB90_DE.D86", "GAEB2000_DE.P86"),
    ],
)
def test_one_lv_imports_alike_from_three_formats(names):
    first, *others = map(read, names)
    for other in others:
        found = diff_lv(first, other)
        assert not (found.positionen.new or found.positionen.missing or found.abschnitte or found.terms)
        changes = {(c.before.oz, f.field) for c in found.positionen.changed for f in c.fields}
        # The files themselves differ here: a sign from a symbol font, and "Psch." against "Psch".
        assert changes == {("2.60", "langtext")} or changes == {("01.01.001", "einheit")}


def test_billing_the_bvbs_order_in_full_gives_its_total():
    lv = read("AVA_3.3.X86")
    quantities = {p.oz: p.menge for p in lv.positionen if p.in_summe and p.menge is not None}
    assert billed_sum(lv, quantities).net == Decimal("1421003968.15")
    assert lv.hinweise == ()


@pytest.mark.parametrize("name", ["Mengenermittlung_3.3.x31", "wikipedia_excerpt.d11"])
def test_a_mengenermittlung_is_no_lv(name):
    assert not is_gaeb(sample(f"gaeb/{name}").read_bytes())

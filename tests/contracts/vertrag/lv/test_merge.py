import pytest

from contracts.vertrag.lv.gaeb import read_gaeb
from contracts.vertrag.lv.merge import is_prices_only, merge_prices
from contracts.vertrag.lv.sums import lv_sum
from foundation.errors import ReadError
from tests.contracts.vertrag.lv.gaeb.files import (
    block,
    gaeb_90,
    gaeb_2000,
    item,
    position,
    record,
    section,
    xml,
)

TENDER = read_gaeb(
    xml(section("1", item("10", "Sand", Qty=10, QU="t") + item("20", "Kies", QtyTBD="Yes", QU="t")), phase=83)
)
DISCOUNT = "<Totals><DiscountPcnt>10</DiscountPcnt></Totals>"
BIDS = {
    "X84": xml(section("1", item("10", UP=7) + item("20", Qty=3, UP=10), extra=DISCOUNT), phase=84),
    "P84": gaeb_2000(
        block(
            "LVBereich",
            position("010010", EP=7) + position("010020", Menge=3, EP=10),
            OZ="01",
            NachlassProz=10,
        ),
        phase=84,
    ),
    "D84": gaeb_90(
        [
            record("23", c3="010010", c13="0000000700"),
            record("23", c3="010020", c13="0000001000", c38="00000003000"),
            record("32", c3="01", c25="0900000"),
        ],
        phase=84,
    ),
}


def bid(items):
    return read_gaeb(xml(section("1", items), phase=84))


@pytest.mark.parametrize("name", BIDS)
def test_a_bid_of_any_format_prices_the_tender(name):
    priced = read_gaeb(BIDS[name])
    merged = merge_prices(TENDER, priced)
    assert [is_prices_only(lv) for lv in (TENDER, priced, merged)] == [False, True, False]
    assert [(p.oz, p.kurztext, p.menge, p.ep) for p in merged.positionen] == [
        ("1.10", "Sand", 10, 7),
        ("1.20", "Kies", 3, 10),
    ]
    assert (lv_sum(merged).net, merged.hinweise) == (90, ())


def test_a_price_left_out_is_named():
    assert merge_prices(TENDER, bid(item("10", UP=7))).hinweise == ("Ohne Preis: 1.20.",)


def test_a_bid_for_another_lv_is_refused():
    with pytest.raises(ReadError) as refusal:
        merge_prices(TENDER, bid(item("10", Qty=11, UP=7) + item("30", UP=1)))
    assert refusal.value.messages == [
        "OZ 1.10: Das Angebot nennt die Menge 11, das LV 10.",
        "OZ 1.30: Die Position steht im Angebot, aber nicht im LV.",
    ]


def test_the_files_must_be_a_tender_and_a_bid():
    with pytest.raises(ReadError, match="keine Preise"):
        merge_prices(TENDER, TENDER)
    with pytest.raises(ReadError, match="nur Preise"):
        merge_prices(read_gaeb(BIDS["X84"]), TENDER)

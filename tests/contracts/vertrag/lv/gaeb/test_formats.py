from dataclasses import replace
from decimal import Decimal as D

import pytest

from contracts.vertrag.lv.gaeb import is_gaeb, read_gaeb
from contracts.vertrag.lv.model import Art
from contracts.vertrag.lv.sums import billed_sum, lv_sum
from tests.contracts.vertrag.lv.gaeb import files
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


def keys(data):
    return [p.oz for p in read_gaeb(data).positionen]


@pytest.mark.parametrize("name", files.ALL)
def test_one_lv_reads_alike_in_every_format(name):
    lv = read_gaeb(files.ALL[name])
    assert replace(lv, format="") == replace(read_gaeb(files.XML), format="")
    assert [(p.oz, p.art, p.in_summe) for p in lv.positionen] == [
        ("01.0010", Art.NORMAL, True),
        ("01.0010.A", Art.WAHL, False),
        ("01.0020", Art.BEDARF, False),
        ("01.0030", Art.ZUSCHLAG, True),
        ("02.0010", Art.PAUSCHAL, True),
        ("02.0020", Art.STUNDENLOHN, True),
    ]
    first = lv.positionen[0]
    assert (first.kurztext, first.langtext, first.einheit) == ("Böschung räumen", "Größe 2", "m²")
    assert (lv_sum(lv).net, lv.summe_laut_datei, lv.hinweise) == (files.NET, files.NET, ())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850"])
@pytest.mark.parametrize(
    ("data", "usual"), [(files.GAEB_90, "cp850"), (files.GAEB_2000, "cp1252")], ids=["90", "2000"]
)
def test_old_formats_read_in_any_usual_encoding(data, usual, encoding):
    assert read_gaeb(data.decode(usual).encode(encoding)) == read_gaeb(data)


@pytest.mark.parametrize(
    ("end", "tail"), [(b"\n", b"\n\n"), (b"\r", b""), (b"", b""), (b"\r\n", b"\r\n\x1a")]
)
def test_gaeb_90_reads_with_any_line_end(end, tail):
    assert read_gaeb(files.GAEB_90.replace(b"\r\n", end) + tail) == read_gaeb(files.GAEB_90)


@pytest.mark.parametrize(
    "data",
    [b"", b"OZ;Menge\n01;2", b"<Invoice><GAEB/></Invoice>", b"<GAEB ><QtyDeterm></QtyDeterm></GAEB>",
     record("00", c11="23.0032009", c72="11P").encode()],
)  # fmt: skip
def test_other_files_are_not_taken_for_an_lv(data):
    assert not is_gaeb(data)


def test_an_old_namespace_comments_and_a_level_left_out():
    body = section("1", section(" ", item("0000", Qty="1<!-- x -->2")))
    lv = read_gaeb(xml(body, namespace="http://www.gaeb.de/GAEB_DA_XML/200407"))
    assert [(p.oz, p.abschnitt, p.menge) for p in lv.positionen] == [("1.0000", "1", 12)]


def test_lots_keep_equal_numbers_apart():
    lots = [[record("10", c3=lot), record("21", c3="010010"), record("33", c3=lot)] for lot in ("01", "02")]
    in_2000 = "".join(block("LVBereich", position(f"{lot}010010"), OZ=lot) for lot in ("01", "02"))
    expected = ["01.01.0010", "02.01.0010"]
    assert keys(gaeb_90(lots[0] + lots[1])) == expected
    assert keys(gaeb_2000(in_2000, levels=(("Los", 2), ("LVStufe", 2)))) == expected


def test_long_text_holds_complements_tables_and_sub_descriptions_but_no_image():
    long = """<Text> <p> <span>Ro</span> <span>hr</span><br/><image>QUJD</image><span>DN 300</span></p></Text>
      <TextComplement><ComplCaption>Fabrikat</ComplCaption>
      <ComplBody><span>'…'</span></ComplBody></TextComplement>
      <Text><table><tr><td><p><span>a</span></p></td><td>b</td></tr></table></Text>"""
    text = "<Description><DetailTxt>Muffe</DetailTxt></Description>"
    sub = f"<SubDescr><SubDNo>1</SubDNo><Qty>9</Qty>{text}</SubDescr>"
    (read,) = read_gaeb(xml(item("1", long=long, inner=sub, Qty=2))).positionen
    assert read.langtext == "Rohr\nDN 300\nFabrikat '…'\na\tb\n\nUnterbeschreibung 1:\nMuffe"
    assert read.menge == 2
    assert read.kurztext.startswith("Rohr DN 300")


@pytest.mark.parametrize(
    ("fields", "counts"),
    [
        ({"ALNSerNo": 1, "Accepted": "AltAccept"}, True),
        ({"ALNSerNo": 0, "Accepted": "BasReject"}, False),
        ({"Provis": "WithTotal"}, True),
        ({"NotAppl": "No"}, True),
        ({"NotAppl": "Yes"}, False),
        ({"CONo": 1, "COStatus": "Approved"}, True),
        ({"CONo": 1, "COStatus": "Rejected"}, False),
    ],
)
def test_flags_decide_what_counts(fields, counts):
    assert lv_sum(read_gaeb(xml(item("1", Qty=2, UP=5, **fields)))).net == (10 if counts else 0)


def test_a_zuschlag_on_part_of_a_quantity():
    listed = '<MarkupSubQty><RefItem IDRef="i1"/><SubQty>4</SubQty></MarkupSubQty>'
    zuschlag = item("2", tag="MarkupItem", MarkupType="ListInSubQty", Markup=10, inner=listed)
    lv = read_gaeb(xml(item("1", Qty=10, UP=100) + zuschlag))
    assert lv_sum(lv).positionen["2"] == 40
    assert [billed_sum(lv, {"1": D(n)}).positionen["2"] for n in (3, 20)] == [30, 40]


def test_zeros_in_a_tender_are_no_prices():
    assert lv_sum(read_gaeb(xml(item("1", Qty=2, UP="0.000", IT=0), phase=83))).net is None


def test_the_preview_learns_of_rounding_and_wrong_amounts():
    notes = " ".join(read_gaeb(xml(item("1", "Sand", Qty="2.000000000000001", QU="t", UP=5, IT=11))).hinweise)
    assert "Menge auf 3 Nachkommastellen gerundet" in notes
    assert "anderen Gesamtbetrag" in notes


def test_gaeb_90_numbers_filled_up_with_zeros():
    records = [record("11", c3="010000000"), record("12", c3="Erdbau"), record("21", c3="010200100")]
    lv = read_gaeb(gaeb_90(records).replace(b"11PPPPI00", b"1122PPP00"))
    assert [(s.oz, s.titel) for s in lv.abschnitte] == [("01", "Erdbau"), ("01.02", "")]
    assert lv.positionen[0].oz == "01.02.001"


def test_indices_differ_by_case():
    assert keys(xml(item("1", index="A") + item("1", index="a"))) == ["1.A", "1.a"]


def test_a_discount_on_a_level_without_a_number_stays_on_that_level():
    unnumbered = section(
        "", item("1", Qty=1, UP=100), extra="<Totals><DiscountPcnt>10</DiscountPcnt></Totals>"
    )
    lv = read_gaeb(xml(section("1", unnumbered + section("2", item("1", Qty=1, UP=100)))))
    assert lv_sum(lv).net == 190
    assert [p.oz for p in lv.positionen] == ["1.1", "1.2.1"]

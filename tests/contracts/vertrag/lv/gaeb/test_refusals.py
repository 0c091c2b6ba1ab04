import random

import pytest

from contracts.vertrag.lv.gaeb import read_gaeb
from contracts.vertrag.lv.sums import lv_sum
from foundation.errors import ReadError
from foundation.files import limits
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

each_format = pytest.mark.parametrize("data", files.ALL.values(), ids=files.ALL)


def nested(wrap, content, depth):
    for _ in range(depth):
        content = wrap(content)
    return content


@each_format
def test_a_file_cut_anywhere_is_refused(data):
    for length in range(len(data)):
        with pytest.raises(ReadError):
            read_gaeb(data[:length])


@pytest.mark.parametrize(
    "number", ["NaN", "Infinity", "1e999", "1_0", "9" * 30, "1.2.3", "1.234,5", "-", "12x"]
)
def test_what_is_no_number_is_refused_with_its_place(number):
    for data in (xml(item("0010", Qty=number)), gaeb_2000(position("010010", Menge=number))):
        with pytest.raises(ReadError, match=r"Zeile \d+, OZ .*0010 \(Menge\)"):
            read_gaeb(data)
    with pytest.raises(ReadError, match="Zeile 3, Spalte"):
        read_gaeb(gaeb_90([record("21", c3="010010", c23=number[:11].rjust(12, "x"))]))


REFUSED = {
    "OZ 0010 kommt mehrfach": xml(item("10") + item("0010")),
    "OZ 01.0010 kommt mehrfach": gaeb_2000(position("010010") * 2),
    "OZ 02.0010 kommt mehrfach": gaeb_90([record("21", c3="020010")] * 2),
    "Abschnitt 1 kommt mehrfach": xml(section("1", item("1")) + section("1", item("2"))),
    "Angabe Qty kommt mehrfach": xml(item("1", Qty=1, inner="<Qty>2</Qty>")),
    "zu tief": xml(nested(lambda inner: section("1", inner), item("1"), 30)),
    "tief verschachtelt": gaeb_2000(nested(lambda inner: block("LVBereich", inner), "", 2000)),
    "keine Position": xml(""),
    "keine Ordnungszahl": xml(item("")),
    "außerhalb der Gliederung": xml(f"<Other>{item('1')}</Other>{item('2')}"),
    "Kennzeichen „Maybe“": xml(item("1", Provis="Maybe")),
    "Austauschphase „93“": xml(item("1"), phase=93),
    "Bezug „gone“": xml(
        item(
            "1",
            tag="MarkupItem",
            MarkupType="ListInSubQty",
            inner='<MarkupSubQty><RefItem IDRef="gone"/></MarkupSubQty>',
        )
    ),
    "DOCTYPE": files.XML.replace(b"<GAEB ", b'<!DOCTYPE GAEB [<!ENTITY a "b">]><GAEB '),
    "endet nicht mit": files.GAEB_2000.replace(b"Bezuschl]J[end]", b"Bezuschl]J"),
    "passt nicht zum Abschnitt": gaeb_2000(block("LVBereich", position("020010"), OZ="01")),
    "RTF-Text": gaeb_2000(position("010010", r"{\rtf1\u99999999?}")),
    "Es fehlen Sätze": b"\r\n".join(files.GAEB_90.split(b"\r\n")[:8] + files.GAEB_90.split(b"\r\n")[11:]),
    "folgen weitere Sätze": files.GAEB_90 + b"\r\n" + files.GAEB_90,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_faulty_file_is_refused_with_the_cause(cause):
    with pytest.raises(ReadError, match=cause):
        read_gaeb(REFUSED[cause])


@each_format
def test_more_positions_than_the_limit_are_refused(data, monkeypatch):
    monkeypatch.setattr(limits, "MAX_POSITIONS", 6)
    assert len(read_gaeb(data).positionen) == 6
    monkeypatch.setattr(limits, "MAX_POSITIONS", 5)
    with pytest.raises(ReadError, match="mehr als 5 Positionen"):
        read_gaeb(data)


def mutated(data, rng):
    lines = data.split(b"\n")
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(lines))
        line, column = lines[at], rng.randrange(len(lines[at]) + 1)
        piece = rng.choice(
            [rng.randbytes(1), b"", b" ", b"-", b"0", b"9", b".", b"\\u", b"\\bin", b"}", b"Z"]
        )
        lines[at] = rng.choice([b"", rng.choice(lines), *[line[:column] + piece + line[column + 1 :]] * 4])
    return b"\n".join(lines)


@each_format
def test_a_mutated_file_is_read_or_refused(data):
    rng, refused, rounds = random.Random(83), 0, 1000
    for _ in range(rounds):
        try:
            lv = read_gaeb(mutated(data, rng))
        except ReadError:
            refused += 1
        else:
            lv_sum(lv)
            assert not any("\0" in p.oz + p.kurztext + p.langtext + p.einheit for p in lv.positionen)
    assert 0 < refused < rounds

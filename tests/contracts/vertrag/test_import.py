import io
import zipfile
from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from contracts.vertrag import sums
from contracts.vertrag.lv.gaeb import read_gaeb
from contracts.vertrag.lv.model import Lv, LvPosition
from contracts.vertrag.lv.spreadsheet import read_lv_table
from contracts.vertrag.lv.sums import lv_sum
from contracts.vertrag.services.lv import add_lv
from foundation.errors import Refusal
from foundation.files import limits
from tests.contracts.vertrag.lv.gaeb import files
from tests.contracts.vertrag.lv.gaeb.files import item, section, xml
from tests.contracts.vertrag.pages import auftragssumme, submit, url
from tests.samples import sample
from tests.world import World, client_of

WHOLE_FILES = """25144280.x83 3726_260218_LV_Photovoltaikanlage_GAEB_2000.p83 AVA_3.3.X81 AVA_3.3.X86
Bauausfuehrung_3.3.x83 GAEB2000_DE.P86 GAEB90_DE.D86 GAEBXML_DE.X86 LV_Los01.D83 LV_Los01.P83 LV_Los01.X83
Mengenermittlung_3.3.x86"""


@pytest.fixture
def world(db):
    return World(lv=None)


def preview(world, data, user=None):
    address = url("imports:vertrag", world.vertrag) + "?art=lv"
    return client_of(user or world.verwaltung).post(
        address, {"file": SimpleUploadedFile("lv.dat", data)}, follow=True
    )


def take(world, data, user=None, **answers):
    return submit(
        client_of(user or world.verwaltung), preview(world, data, user).request["PATH_INFO"], **answers
    )


def figures(lv):
    names = (
        "menge",
        "ep",
        "art",
        "in_summe",
        "entfaellt",
        "abschnitt",
        "zuschlag_basis",
        "zuschlag_teilmengen",
    )
    return {p.oz: [getattr(p, name) for name in names] for p in lv.positionen}, lv_sum(lv).net


def assert_stored_and_exported_as_read(world, data):
    assert take(world, data).status_code == 302
    lv = read_gaeb(data)
    assert auftragssumme(world) == (lv_sum(lv).net or 0)
    assert figures(sums.hauptauftrag(world.vertrag)) == figures(lv)
    client = client_of(world.an)
    assert lv.positionen[0].oz in client.get(url("lv", world.vertrag)).text
    book = client.get(url("lv", world.vertrag) + "?export=xlsx").getvalue()
    assert figures(read_lv_table(book)) == figures(lv)


@pytest.mark.parametrize("data", files.ALL.values(), ids=files.ALL)
def test_each_format_is_stored_and_exported_as_read(world, data):
    assert_stored_and_exported_as_read(world, data)
    assert auftragssumme(world) == files.NET


@pytest.mark.parametrize("name", WHOLE_FILES.split())
def test_each_sample_is_stored_and_exported_as_read(world, name):
    assert_stored_and_exported_as_read(world, sample(f"gaeb/{name}").read_bytes())


@pytest.mark.parametrize(
    ("names", "net"),
    [
        (["AVA_3.3.X86"], "1421003968.15"),
        (["AVA_3.3.X81", "AVA_3.3.X84"], "1421003968.15"),
        (["Bauausfuehrung_3.3.x83", "Bauausfuehrung_3.3.x84"], "2000000"),
    ],
)
def test_the_certification_files_give_their_stated_sum(world, names, net):
    for name in names:
        take(world, sample(f"gaeb/{name}").read_bytes())
    assert auftragssumme(world) == D(net)


def test_a_bid_prices_its_tender_once(world):
    tender = xml(item("10", "Sand", Qty=2, QU="t"), phase=83)
    bid = xml(item("10", UP=50, IT=100), phase=84, totals="<Total>100</Total><DiscountPcnt>10</DiscountPcnt>")
    assert "zuerst die Ausschreibung" in preview(world, bid).text
    assert "liest die Verwaltung ein" in preview(world, tender, world.an).text
    take(world, tender)
    assert preview(world, bid).context["net"] == 90
    assert world.position("10").ep is None
    take(world, bid)
    assert (auftragssumme(world), world.vertrag.lv_nachlass_prozent) == (90, 10)
    assert "hat schon Preise" in preview(world, bid).text


def discounted(*items):
    return xml(section("01", "".join(items), "Erde", "<Totals><DiscountPcnt>10</DiscountPcnt></Totals>"))


def test_a_later_file_becomes_a_nachtrag_and_overwrites_nothing(world):
    take(world, discounted(item("10", "Sand", Qty=2, QU="t", UP=50)))
    later = discounted(item("0010", "Sand", Qty=2, QU="t", UP=77), item("20", "Kies", Qty=1, QU="t", UP=30))
    shown = preview(world, later, world.an).context
    assert [(place, c.before, c.after) for place, c in shown["changes"]] == [("OZ 01.10", "50,00", "77,00")]
    assert take(world, later, world.an).status_code == 200
    take(world, later, world.an, noted="on")
    nachtrag = world.vertrag.nachtraege.get()
    assert (nachtrag.status, world.position("01.10").ep, auftragssumme(world)) == ("angeboten", 50, 90)
    assert lv_sum(sums.nachtraege(nachtrag.positionen.all())[nachtrag.pk]).net == 27
    assert "keine neue OZ" in take(world, later, noted="on").text


def test_a_further_lot_can_join_the_hauptauftrag(world):
    take(world, discounted(item("10", "Sand", Qty=2, QU="t", UP=50)))
    lot = xml(
        section(
            "02",
            item("10", "Kies", Qty=1, QU="t", UP=30),
            "Los",
            "<Totals><TotalLSUM>25</TotalLSUM></Totals>",
        )
    )
    assert "nicht auf die Positionen eines Nachtrags" in preview(world, lot, world.an).text
    take(world, lot, target="hauptauftrag")
    assert (auftragssumme(world), world.position("02.10").abrechnungsart) == (115, "pauschal")


def bomb():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/workbook.xml", bytes(limits.MAX_UNPACKED_BYTES + 1))
    return buffer.getvalue()


REFUSED = {
    "OZ 10 (Einheitspreis): „1.2345“ hat mehr als 3": lambda: xml(
        item("10", "Sand", Qty=1, QU="t", UP="1.2345")
    ),
    "OZ 10: Die Einheit ist länger als 20": lambda: xml(item("10", "Sand", Qty=1, QU="t" * 21, UP=1)),
    "DOCTYPE": lambda: files.XML.replace(b"<GAEB ", b'<!DOCTYPE GAEB [<!ENTITY a "b">]><GAEB '),
    "verschachtelt": lambda: xml("<a>" * 5000 + "</a>" * 5000),
    "200 MB": bomb,
    "Bitte berichtigen Sie die Datei": lambda: files.XML[:-200],
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_file_that_does_not_fit_is_refused_with_its_cause(world, message):
    answer = preview(world, REFUSED[message]())
    assert message in answer.text
    assert answer.templates[0].name == "imports/refused.html"


@pytest.mark.parametrize(
    "position",
    [
        LvPosition("7.1", "Sand\0", D(1), "t", D(1)),
        LvPosition("7.1", "Sand", D("1.0001"), "t", D(1)),
        LvPosition("7.1", "Sand", D(1), "t", D(10) ** 12),
        LvPosition("7.1" + "0" * 60, "Sand", D(1), "t", D(1)),
    ],
)
def test_the_service_rounds_and_cuts_nothing(world, position):
    with pytest.raises(Refusal, match=r"OZ 7\.1"):
        add_lv(world.verwaltung, world.vertrag, Lv((position,)))


def test_a_long_lv_is_previewed_in_part_and_paged(world, django_assert_max_num_queries):
    table = "OZ;Kurztext;Menge;Einheit;EP\n" + "".join(
        f"01.{n:04};Text {n};2;m;1,50\n" for n in range(1, 251)
    )
    shown = preview(world, table.encode()).context
    assert (len(shown["lines"]), shown["more"], shown["net"]) == (100, 150, 750)
    take(world, table.encode())
    client = client_of(world.verwaltung)
    with django_assert_max_num_queries(20):
        assert len(client.get(url("lv", world.vertrag) + "?page=3").context["lines"]) == 50
    assert [line.text for line in client.get(url("lv", world.vertrag) + "?q=1.77").context["lines"]] == [
        "Text 77"
    ]

from datetime import date
from decimal import Decimal as D

import pytest

from billing.gleitung.flags import flags
from billing.gleitung.models import Zeile
from billing.gleitung.services import klausel
from contracts.vertrag.lv.model import Lv, LvPosition
from tests.billing.gleitung import betonstahl as b
from tests.billing.gleitung.pages import confirm, file, page, sign, text, upload, url
from tests.samples import sample
from tests.world import World

HEAD = "OZ;Monat;Menge;Einheit;Stoff;Beleg\n"
CSV = (
    HEAD + "1.10;07/2013;100;t;;LS 1\n01.0010;08/2013;100;to;Betonstahl;LS 2\n1.20;10/2013;1.000,0;t;;LS 3\n"
)


def stored():
    return list(Zeile.objects.values_list("stoff", "menge", "bezug"))


def test_an_upload_is_previewed_submitted_and_accepted(world):
    b.agree_clause(world)
    client, preview = upload(world.an, world.vertrag, CSV)
    assert "1.000,000 t" in text(preview)
    assert stored() == []
    assert "lieferschein.pdf" in text(confirm(client, preview, anlagen=[file("lieferschein.pdf"), file()]))
    assert b.result(world).erstattung == 0
    sign(world, url("accept", world.vertrag.meldungen.get()))
    assert b.result(world).erstattung == D("15638.00")


def test_the_sample_is_read_against_longer_names(db):
    stoffe = {
        "06.02.0010": "Asphaltmischgut AC 22 TS",
        "07.01.0010": "Asphaltmischgut AC 11 DS",
        "05.02.0010": "Kies und Sand",
    }
    world = World(Lv(tuple(LvPosition(oz, "Schicht", D(2000), "t", D(45)) for oz in stoffe)))
    klausel.set_terms(world.verwaltung, world.vertrag, versand=b.VERSAND, eroeffnung=b.EROEFFNUNG)
    reihe = b.series(world, "Asphalt", b.INDEX, basis="2015")
    for oz, stoff in stoffe.items():
        b.add_entry(world, oz, reihe, stoff)
    confirm(*upload(world.an, world.vertrag, sample("monatsmeldung/monatsmeldung.csv").read_bytes()))
    assert list(Zeile.objects.values_list("menge", "datum", "nachunternehmer")) == [
        (D("212.46"), date(2021, 11, 3), ""),
        (D("1287.54"), date(2021, 11, 18), ""),
        (D("96.5"), date(2021, 11, 24), "Straßenbau Muster GmbH"),
        (D(640), date(2021, 11, 2), ""),
    ]


def test_all_bad_rows_are_named_with_row_and_column_and_nothing_is_saved(world):
    b.agree_clause(world)
    rows = ["9.99;07/2013;1;t;;", "1.30;07/2013;1;m3;;", "1.10;07/2013;1;kg;;", "1.10;07/2013;1;t;Beton;"]
    rows += ["1.10;07/2013;zwölf;t;;", "1.10;07/2099;1;t;;", "1.10;07/2012;1;t;;", "1.10;07/2013;-1;t;;"]
    client, preview = upload(world.an, world.vertrag, HEAD + "\n".join([*rows, "1.10;07/2013;1;t;;"]))
    places = [message.split(" (")[0] for message in preview.context["refusal"].messages]
    assert places == [f"Zeile {n}, Spalte {column}" for n, column in enumerate("AADECBBC", 2)]
    confirm(client, preview)
    assert stored() == []


def test_the_unit_tells_the_lv_quantity_from_the_material(world):
    reihe = b.agree_clause(world)
    b.add_entry(world, "01.0030", reihe, "Zement", faktor=D("0.3"))
    b.add_entry(world, "01.0030", reihe, "Kies", faktor=D("1.8"))
    assert "mehrere Stoffe" in text(upload(world.an, world.vertrag, HEAD + "1.30;07/2013;4;t;;\n")[1])
    confirm(*upload(world.an, world.vertrag, HEAD + "1.30;07/2013;10;m3;;\n1.30;08/2013;4;t;Zement CEM I;\n"))
    assert stored() == [("Zement", 10, "lv"), ("Kies", 10, "lv"), ("Zement", 4, "stoff")]


@pytest.mark.parametrize(("answer", "material"), [("lv", "1.25"), ("stoff", "25")])
def test_where_both_have_one_unit_the_user_is_asked(world, answer, material):
    b.add_entry(world, "02.0020", b.agree_clause(world), "Bitumen", faktor=D("0.05"))
    client, preview = upload(world.an, world.vertrag, HEAD + "2.20;07/2013;25;t;Bitumen;\n")
    confirm(client, preview)
    assert stored() == []
    confirm(client, preview, bezug=answer)
    assert Zeile.objects.get().stoffmenge == D(material)


def test_a_column_can_state_whose_quantity_it_is(world):
    b.add_entry(world, "02.0020", b.agree_clause(world), "Bitumen", faktor=D("0.05"))
    data = "OZ;Monat;Menge;Einheit;Mengenbezug\n2.20;07/2013;25;t;Stoffmenge\n2.20;08/2013;30;t;LV\n"
    confirm(*upload(world.an, world.vertrag, data))
    assert stored() == [("Bitumen", 25, "stoff"), ("Bitumen", 30, "lv")]


def test_the_same_file_and_the_same_beleg_are_warned_of(world):
    b.agree_clause(world)
    client, first = upload(world.an, world.vertrag, CSV)
    assert first.context["flags"] == []
    confirm(client, first)
    client, second = upload(world.an, world.vertrag, CSV)
    assert "Dieselbe Datei wurde auch als Monatsmeldung Nr. 1" in text(second)
    assert "„LS 2“ steht mehrfach in dieser Datei und Monatsmeldung Nr. 1" in text(second)
    confirm(client, second)
    assert "Doppelte Datei" in page(world.bau, "accept", world.vertrag.meldungen.first())
    assert {"Doppelte Datei", "Doppelter Beleg"} <= {flag.kind for flag in flags(world.vertrag)}


def test_one_beleg_may_cover_two_entries_but_not_one_twice(world):
    b.agree_clause(world)
    rows = "1.10;07/2013;1;t;;LS 1\n1.20;07/2013;1;t;;LS 1\n1.10;07/2013;1;t;;LS 2\n1.10;08/2013;1;t;;ls-2\n"
    found = upload(world.an, world.vertrag, HEAD + rows)[1].context["flags"]
    assert [flag.text for flag in found] == ["„LS 2“ steht mehrfach in dieser Datei."]


def test_staff_upload_for_the_contractor_with_receipt_and_scan(world):
    b.agree_clause(world)
    client, preview = upload(world.bau, world.vertrag, CSV)
    paper = {"herkunft": "papier", "eingang": "05.11.2013"}
    assert "ist diese Angabe nötig" in text(confirm(client, preview, **paper))
    assert "PDF-, JPEG- oder PNG" in text(confirm(client, preview, **paper, scan=file(data=b"text")))
    assert stored() == []
    confirm(client, preview, **paper, scan=file())
    assert world.vertrag.meldungen.values_list("herkunft", "eingang").get() == ("papier", date(2013, 11, 5))


def test_the_blank_template_is_read_back_as_a_nil_report(world, client_of):
    b.agree_clause(world)
    blank = client_of(world.an).get(url("vorlage", world.vertrag)).getvalue()
    client, preview = upload(world.an, world.vertrag, blank, "vorlage.xlsx")
    assert "als Fehlanzeige" in text(preview)
    confirm(client, preview)
    assert world.vertrag.meldungen.get().art == "fehlanzeige"

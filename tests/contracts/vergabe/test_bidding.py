from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from contracts.vergabe import wertung
from contracts.vergabe.services import bidding
from contracts.vergabe.views import bidding as views
from contracts.vertrag.lv.spreadsheet import read_lv_pasted, read_lv_table
from foundation.db.rows import fresh
from foundation.errors import Refusal
from tests.contracts.vergabe.tender import LV, add_bid, set_rules, tender
from tests.grids import grid_data
from tests.samples import sample


def upload(client, vergabe, art, data, **answers):
    url = f"{reverse('imports:vergabe', args=[vergabe.pk])}?art={art}"
    preview = client.post(url, {"file": SimpleUploadedFile("datei", data)}).url
    shown = client.get(preview).text
    client.post(preview, answers)
    return shown


def test_the_steps_add_up_to_the_wertungssumme(world, client_of):
    vergabe = tender(world)
    set_rules(world, vergabe)
    add_bid(world, vergabe, "A", 400, nachlass_prozent=D(2), lohngleitung=D(500))
    add_bid(world, vergabe, "B", 500, schild=None)
    first, second = wertung.results(vergabe)
    assert [step.amount for step in first.steps] == [80_100, 11_000, 400, -1830, 500]
    assert [step.amount for step in second.steps] == [100_000, 11_000, 100, 400]
    assert (first.score.wertungssumme, second.score.wertungssumme) == (90_170, 111_500)
    assert "= 7,634 Punkte" in client_of(world.revision).get(first.angebot.get_absolute_url()).text


def test_a_bid_whose_gap_decides_its_rank_is_out(world):
    vergabe = tender(world)
    set_rules(world, vergabe)
    add_bid(world, vergabe, "A", 400)
    add_bid(world, vergabe, "B", "400.25", schild=None)
    assert [(r.angebot.bieter, r.score.rank) for r in wertung.results(vergabe)] == [("A", 1), ("B", None)]


def test_a_bid_excluded_for_another_reason_sets_no_lowest_sum(world):
    vergabe = tender(world)
    add_bid(world, vergabe, "A", 100, ausschluss="Eignung fehlt")
    add_bid(world, vergabe, "B", 400)
    assert [(r.angebot.bieter, r.score.points) for r in wertung.results(vergabe)] == [("B", 10), ("A", None)]


def test_the_rules_are_set_in_a_form(world, client_of):
    vergabe, client = tender(world), client_of(world.verwaltung)
    url = reverse("vergabe:rules", args=[vergabe.pk])
    assert wertung.ungrouped(vergabe) == ["01.0021"]
    assert "eigene Positionen" in client.post(url, grid_data([{"grund": "1.20", "wahl": "1.20"}])).text
    ways = grid_data([{"grund": "1.20", "wahl": "1.21"}, {"grund": "01.0020", "wahl": "1.30, 1.40"}])
    client.post(url, ways | {"unwesentlich": "1.40"})
    vergabe = fresh(vergabe)
    assert vergabe.wahlgruppen == [[["01.0020"], ["01.0021"], ["01.0030", "01.0040"]]]
    assert (vergabe.unwesentlich, vergabe.mit_bedarf) == (["01.0040"], False)


def test_typing_one_page_keeps_the_prices_of_the_others(world, client_of, monkeypatch):
    monkeypatch.setattr(views, "POSITIONS_A_PAGE", 3)
    vergabe, client = tender(world), client_of(world.verwaltung)
    first = {"bieter": "A", "preise-01.0010": "1.400,5", "preise-01.0020": "0", "weiter": ""}
    second = client.post(reverse("vergabe:angebot-add", args=[vergabe.pk]), first).url
    assert (
        "Einheitspreis der OZ 01.0040: „5x“"
        in client.post(second, {"bieter": "A", "preise-01.0040": "5x"}).text
    )
    client.post(second, {"bieter": "A", "preise-01.0040": "5"})
    assert [p.ep for p in vergabe.angebote.get().lv.positionen] == [D("1400.5"), 0, None, None, 5]


def test_an_open_quantity_counts_once_the_bid_names_it(world, client_of):
    vergabe = tender(world, read_lv_pasted("1.1\tAushub\toffen\tt\n1.2\tZaun\t1\tm"))
    client, typed = client_of(world.verwaltung), {"bieter": "A", "preise-1.1": "5", "preise-1.2": "100"}
    page = client.post(reverse("vergabe:angebot-add", args=[vergabe.pk]), typed, follow=True).text
    assert "Ohne Menge und deshalb mit 0 € gewertet: OZ 1.1." in page
    url = reverse("vergabe:angebot-edit", args=[vergabe.angebote.get().pk])
    assert "Menge des Bieters" in client.get(url).text
    client.post(url, typed | {"mengen-1.1": "30"})
    assert wertung.results(vergabe)[0].score.wertungssumme == 250


def test_a_bid_comes_from_a_spreadsheet(world, client_of):
    vergabe, client = tender(world), client_of(world.verwaltung)
    blank = read_lv_table(client.get(reverse("vergabe:vorlage", args=[vergabe.pk])).getvalue())
    assert [(p.oz, p.menge) for p in blank.positionen] == [(p.oz, p.menge) for p in LV.positionen]
    table = b"OZ;Kurztext;Menge;Einheit;EP\n01.0010;Stahl;200;t;400,50\n"
    assert "Ohne Preis: 01.0020" in upload(
        client, vergabe, "angebot", table, bieter="A", nachlass_prozent="1,5"
    )
    lv = vergabe.angebote.get().lv
    assert (lv.positionen[0].ep, lv.nachlass_prozent) == (D("400.5"), D("1.5"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("01.0010\tx\t200\tkg\t1", "kg statt t"),
        ("01.0010\tx\t20\tt\t1", "Menge 20"),
        ("7.1\tx\t1\tt\t1", "nicht im LV"),
    ],
)
def test_a_bid_for_something_else_is_refused(world, line, cause):
    with pytest.raises(Refusal, match=cause):
        bidding.save_angebot(world.verwaltung, tender(world), bieter="A", file=read_lv_pasted(line))


def test_a_real_x83_and_x84_are_scored(world, client_of):
    vergabe, client = tender(world, None), client_of(world.verwaltung)
    x83, x84 = (sample(f"gaeb/Bauausfuehrung_3.3.{phase}").read_bytes() for phase in ("x83", "x84"))
    assert "nur Preise" in upload(client, vergabe, "ausschreibung", x84)
    upload(client, vergabe, "ausschreibung", x83)
    assert "2.000.000,00" in upload(client, vergabe, "angebot", x84, bieter="A")
    assert wertung.results(fresh(vergabe))[0].score.wertungssumme == 2_000_000
    assert "EP A" in client.get(reverse("vergabe:lv", args=[vergabe.pk])).text


def test_a_bid_entered_by_mistake_is_removed_on_the_record(world, client_of):
    vergabe, client = tender(world), client_of(world.verwaltung)
    client.post(
        reverse("vergabe:angebot-remove", args=[add_bid(world, vergabe, "A", 1).pk]), {"grund": "doppelt"}
    )
    assert not vergabe.angebote.exists()
    assert "entfernt: doppelt" in client.get(reverse("vergabe:history", args=[vergabe.pk])).text

"""Diesel: Destatis, GP 1920 26 005, on the bases 2015 and 2021."""

from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from billing.preise import services
from billing.preise.importers import import_series
from billing.preise.readers import read_prices
from foundation.errors import Refusal
from foundation.months import Month
from tests.billing.preise.readers.fixtures import ECB_CSV, FLAT
from tests.billing.preise.test_values import JANUARY, betonstahl, held
from tests.samples import sample
from tests.world import World, client_of

DIESEL_2021 = "Reihe;Bezeichnung;Basis;Monat;Wert\nGP19-1920 26 005;Diesel;2021=100;12/2019;91,2\n"
BERICHT = "indices/61241_statistischer_bericht_energiepreise_2025-04.xlsx"


class Preview:
    def __init__(self, world, content):
        self.client = client_of(world.verwaltung)
        file = SimpleUploadedFile("preise.csv", content.encode())
        self.url = self.client.post(reverse("imports:behoerde", args=[world.behoerde.pk]), {"file": file}).url
        self.page = self.client.get(self.url)

    def confirm(self, *ziele, **fields):
        ziele = ziele or self.page.context["form"]["ziele"].initial
        return self.client.post(self.url, {"ziele": ziele, **fields})


def test_the_preview_shows_old_beside_new_and_saves_nothing(world):
    reihe = betonstahl(world)
    services.set_values(world.verwaltung, reihe, {JANUARY: D("88.1")}, "Destatis")
    preview = Preview(world, FLAT)
    assert "01/2024: <del>88,1 </del> → 88,4 e" in preview.page.text and "1 ab 02/2024" in preview.page.text
    assert held(reihe) == {"01/2024": "88.1"}
    assert preview.confirm().url == reihe.get_absolute_url()
    assert held(reihe) == {"01/2024": "88.4", "02/2024": "90.3"}
    assert reihe.werte.last().provisional and reihe.werte.last().document.name == "preise.csv"
    Preview(world, FLAT).confirm()
    assert reihe.werte.count() == 3


def test_an_ecb_file_creates_the_rate(world):
    Preview(world, ECB_CSV).confirm()
    kurs = world.behoerde.reihen.get()
    assert (kurs.art, held(kurs)["03/2024"]) == ("kurs", "1.08722")


def test_a_rebased_index_gets_a_series_of_its_own(world):
    old = betonstahl(world, bezeichnung="Diesel", code="GP09-1920 26 005", basis="2015")
    services.set_values(world.verwaltung, old, {Month(2019, 12): D("108.6")}, "Destatis")
    with pytest.raises(Refusal, match=r"Basis 2021=100, die Reihe .* aber 2015=100"):
        import_series(world.verwaltung, [(read_prices(DIESEL_2021.encode())[0], old)], "Datei")
    preview = Preview(world, DIESEL_2021)
    assert "Basis 2021=100, Ihre Reihe „Diesel“ aber 2015=100" in preview.page.text
    assert preview.confirm(f"0:{old.pk}").status_code == 200
    preview.confirm("0:neu")
    assert held(old) == {"12/2019": "108.6"}
    assert held(world.behoerde.reihen.get(basis="2021=100")) == {"12/2019": "91.2"}


def test_a_bare_table_corrects_the_named_series_only_after_showing_it(world):
    mgo = services.create_reihe(world.verwaltung, bezeichnung="MGO Rotterdam", art="bunker")
    services.set_values(world.verwaltung, mgo, {JANUARY: D(750)}, "erfunden")
    preview = Preview(world, "Monat;Preis\n01/2024;760,5\n02/2024;801\n")
    assert "mindestens eine Reihe" in preview.confirm().text
    assert "01/2024 von 750 auf 760,5" in preview.confirm(f"0:{mgo.pk}").text
    assert held(mgo) == {"01/2024": "750"}
    preview.confirm(f"0:{mgo.pk}", berichtigen="on")
    assert held(mgo) == {"01/2024": "760.5", "02/2024": "801"}


def test_a_bare_table_that_differs_in_every_month_is_taken_for_another_base(world):
    reihe = betonstahl(world)
    services.set_values(world.verwaltung, reihe, {Month(2024, n): D(90) for n in (1, 2, 3)}, "erfunden")
    preview = Preview(world, "Monat;Wert\n01/2024;120\n02/2024;121\n03/2024;119\n")
    assert "andere Basis" in preview.confirm(f"0:{reihe.pk}", berichtigen="on").text
    assert reihe.werte.count() == 3


def test_one_bad_series_saves_none_of_the_file(world):
    preview = Preview(world, DIESEL_2021 + "GP19-24;Metalle;2021=100;01/2199;100\n")
    assert "Zukunft" in preview.confirm("0:neu", "1:neu").text
    assert not world.behoerde.reihen.exists()


def test_import_prices_never_enter_the_producer_prices_of_the_same_number(world):
    producer = betonstahl(world, code="1920 26")
    file = read_prices(sample(BERICHT).read_bytes())
    imported = next(s for s in file if s.code.endswith("1920 26") and s.statistic == "Einfuhrpreise")
    with pytest.raises(Refusal, match="andere Nummer oder Statistik"):
        import_series(world.verwaltung, [(imported, producer)], "Datei")


def test_one_series_is_picked_from_the_bericht_in_the_browser(browse):
    world = World()
    page = browse(world.verwaltung, reverse("preise:list"))
    page.get_by_role("link", name="Preisdatei hochladen").click()
    page.set_input_files("[type=file]", sample(BERICHT))
    page.get_by_role("button", name="Vorschau anzeigen").click()
    page.get_by_label("Suche nach Nummer").fill("19 20 26 005")
    page.get_by_role("checkbox").check()
    page.get_by_role("button", name="Übernehmen").click()
    page.get_by_role("heading", name="Dieselkraftstoff").wait_for()
    assert held(world.behoerde.reihen.get())["12/2019"] == "91.2"

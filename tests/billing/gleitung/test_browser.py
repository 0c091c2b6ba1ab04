from playwright.sync_api import expect

from tests.billing.gleitung import betonstahl as b
from tests.billing.gleitung.pages import url
from tests.world import World


def test_the_dredging_clause_is_agreed_on_forms_that_show_only_what_applies(browse):
    world = World()
    rates, prices = b.series(world, "Dollar", {}, art="kurs"), b.series(world, "MGO", {}, art="bunker")
    page = browse(world.verwaltung, url("terms", world.vertrag))
    expect(page.locator("#id_ebv")).to_be_hidden()
    page.get_by_label("Formblatt 376-B").check()
    page.fill("#id_versand", "12/2022")
    page.fill("#id_eroeffnung", "01/2023")
    page.fill("#id_ebv", "3,56")
    page.select_option("#id_kursreihe", str(rates.pk))
    page.get_by_role("button", name="Speichern").click()

    page.get_by_role("link", name="Eintrag anlegen").click()
    expect(page.locator("#id_treibstoff")).to_be_visible()
    expect(page.locator("#id_dichte")).to_be_hidden()
    page.select_option("#id_treibstoff", "diesel")
    page.select_option("#id_reihe", str(prices.pk))
    typed = {"position": "2.30", "stoff": "Diesel", "marktpreis": "1150", "dichte": "0,845"}
    for name, value in typed.items():
        page.fill(f"#id_{name}", value)
    page.get_by_role("button", name="Speichern").click()
    expect(page.locator("table.data")).to_contain_text("1.150,00 €/m³ (Marktpreis)")
    expect(page.locator("table.data")).to_contain_text("Verwendung")

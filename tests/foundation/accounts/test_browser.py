from base64 import b32decode

from playwright.sync_api import expect

from foundation.accounts.services import setup_link
from tests.foundation.accounts.helpers import NEW, code, later, url
from tests.world import PASSWORD, World

WORD = NEW["password"]


def send(page, button, fields):
    for label, value in fields.items():
        page.get_by_label(label).fill(value)
    with page.expect_navigation():
        page.get_by_role("button", name=button, exact=True).click()


def test_from_an_empty_installation_to_a_contractor_with_a_second_factor(browse):
    new_password = {"Neues Passwort": WORD, "Passwort wiederholen": WORD}
    admin = browse(path=setup_link())
    admin.get_by_label("Land").select_option("NW")
    own = {"Ihr Name": "Verwaltung", "Ihre E-Mail-Adresse": "amt@example.org"}
    send(
        admin, "Behörde einrichten", {"Name der Behörde": "Bauamt", "Anschrift": "Weg 1"} | own | new_password
    )
    admin.get_by_role("link", name="Firma anlegen").click()
    send(admin, "Firma anlegen", {"Name": "Musterbau GmbH", "Anschrift": "Hof 2"})
    admin.get_by_role("link", name="Benutzer einladen").click()
    admin.get_by_label("Arbeitet für").select_option(label="Musterbau GmbH")
    send(admin, "Einladen", {"Name": "Bauleitung", "E-Mail-Adresse": "bau@example.org"})
    link = admin.get_by_label("Einladungslink").input_value()
    admin.goto(url("behoerde-edit"))
    admin.get_by_label("für alle verlangen").check()
    send(admin, "Speichern", {})

    firm = browse(path=link)
    send(firm, "Passwort festlegen", new_password)
    key = b32decode(firm.locator("#key").inner_text().replace(" ", "")).hex()
    expect(firm.get_by_alt_text("QR-Code")).not_to_have_js_property("naturalWidth", 0)
    send(firm, "Einrichten", {"Ihr aktuelles Passwort": WORD, "Einmalcode": code(key=key)})
    expect(firm.locator("#recovery-codes li")).to_have_count(10)
    send(firm, "Abmelden", {})
    send(firm, "Anmelden", {"E-Mail-Adresse": "bau@example.org", "Passwort": WORD})
    send(firm, "Anmelden", {"Einmalcode": code(1, key)})
    expect(firm.get_by_role("heading", level=1)).to_have_text("Meine Aufgaben")


def test_back_keeps_typed_input_but_shows_nothing_after_logout(browse):
    page = browse(World().verwaltung, url("firma-new"))
    page.get_by_label("Name").fill("Halb getippt")
    page.goto("/")
    page.go_back()
    expect(page.get_by_label("Name")).to_have_value("Halb getippt")
    send(page, "Abmelden", {})
    page.go_back()
    expect(page.get_by_role("heading", level=1)).to_have_text("Anmelden")


def test_input_sent_after_the_time_out_can_be_sent_again(browse, monkeypatch):
    credentials = {"E-Mail-Adresse": World().verwaltung.email, "Passwort": PASSWORD}
    page = browse(path=url("firma-new"))
    send(page, "Anmelden", credentials)
    page.get_by_label("Anschrift").fill("Hof 9")
    later(monkeypatch, minutes=61)
    send(page, "Firma anlegen", {"Name": "Spät GmbH"})
    send(page, "Anmelden", credentials)
    page.go_back()
    page.go_back()
    send(page, "Firma anlegen", {})
    expect(page.get_by_role("link", name="Spät GmbH")).to_be_visible()

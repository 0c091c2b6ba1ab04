"""Somebody at a browser, who knows the pages only by what they say."""

import re

from playwright.sync_api import expect

from tests.processes.installation import PATIENCE
from tests.world import PASSWORD


class Person:
    def __init__(self, page):
        self.page = page
        page.set_default_timeout(PATIENCE * 1000)

    def follow(self, *links):
        for name in links:
            with self.page.expect_navigation():
                self.page.get_by_role("link", name=re.compile(f"^{name}")).first.click()
        return self

    def task(self, name):
        return self.follow("Meine Aufgaben", name)

    def fill(self, fields):
        for label, value in fields.items():
            field = self.page.get_by_label(re.compile(rf"^\s*{label}")).first
            if field.evaluate("element => element.tagName") == "SELECT":
                field.select_option(label=field.locator("option", has_text=value).first.inner_text().strip())
            else:
                field.fill(value)
        return self

    def send(self, button, fields=None):
        self.fill(fields or {})
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=re.compile(f"^{button}")).first.click()
        return self

    def type_cells(self, first, cells):
        self.page.get_by_label(first, exact=True).focus()
        for cell in cells:
            self.page.keyboard.type(cell)
            self.page.keyboard.press("Enter")
        return self

    def sign(self, button):
        return self.send(button, {"Ihr Passwort": PASSWORD})

    def upload(self, name, data):
        self.page.get_by_label("Datei").set_input_files(
            {"name": name, "mimeType": "application/octet-stream", "buffer": data}
        )
        return self.send("Vorschau anzeigen")

    def sees(self, *texts):
        for text in texts:
            expect(self.page.locator("main")).to_contain_text(text)
        return self


def hand_in(firm, art, nummer, stichtag):
    firm.follow("Meine Aufgaben", "V-1", "Rechnungen", "Rechnung stellen")
    firm.send("Entwurf anlegen", {"Art": art, "Rechnungsnummer": nummer, "Leistungsstand bis": stichtag})
    firm.follow("Einreichen").sign("Rechnung einreichen")


def certify(bau, pruefung, name):
    bau.task(f"{name} fachtechnisch").follow("Fachtechnisch richtig").sign(
        "Fachtechnisch richtig bescheinigen"
    )
    pruefung.task(f"{name} sachlich").follow("Sachlich und rechnerisch").sign("Sachlich und rechnerisch")


def approve(anordnung, name, amount):
    anordnung.task(f"{name} anordnen").follow("Zahlung anordnen").sign(f"Zahlung von {amount}.€ anordnen")

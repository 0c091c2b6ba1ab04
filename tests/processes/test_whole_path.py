"""From an empty installation to a sealed Schlussrechnung: `serve` with its worker, and Chromium for each role."""

import json
import re
import subprocess

import pytest
from playwright.sync_api import expect

from tests.browser import DESKTOP
from tests.person import Person, approve, certify, hand_in
from tests.processes.installation import until
from tests.world import PASSWORD

NEW_PASSWORD = {"Neues Passwort": PASSWORD, "Passwort wiederholen": PASSWORD}
LV = """OZ\tKurztext\tMenge\tEinheit\tEP
01.0010\tBetonstahl Widerlager\t200\tt\t400,00
01.0020\tBetonstahl Überbau\t1000\tt\t450,00
01.0030\tAbdichtung\t100\tm²\t30,00
"""
INDEX = ["11/2012", "117,3", "01/2013", "115,2", "07/2013", "118,0", "08/2013", "119,0", "10/2013", "124,8"]
MELDUNG = """OZ;Datum;Menge;Einheit;Stoff;Beleg
01.0010;15.07.2013;100;t;Betonstahl;LS 1
01.0010;15.08.2013;100;t;Betonstahl;LS 2
01.0020;15.10.2013;1.000,0;t;Betonstahl;LS 3
"""


@pytest.fixture
def open_as(chromium, site):
    def open_page(address):
        page = chromium.new_context(base_url=site.url, viewport=DESKTOP, locale="de-DE").new_page()
        person = Person(page)
        page.goto(address)
        return person

    return open_page


def set_up_the_authority(site, open_as):
    site.start("serve")
    admin = open_as(until(lambda: re.search(r"http\S+/einrichten/\S+", site.log))[0])
    authority = {"Name der Behörde": "Bauamt", "Anschrift": "Amtsweg 1", "Land": "Hessen"}
    own = {"Ihr Name": "Verwaltung", "Ihre E-Mail-Adresse": "verwaltung@example.org"}
    admin.send("Behörde einrichten", authority | own | NEW_PASSWORD)
    admin.task("Erste Firma anlegen").send("Firma anlegen", {"Name": "Musterbau GmbH", "Anschrift": "Hof 2"})
    people = {}
    for number, role in enumerate(
        ["Bauüberwachung", "Rechnungsprüfung", "Anordnung", "Auftragnehmer", "Revision"]
    ):
        admin.page.goto("/verwaltung/")
        admin.follow("Benutzer einladen").fill({"Name": role, "E-Mail-Adresse": f"konto{number}@example.org"})
        if role == "Auftragnehmer":
            admin.fill({"Arbeitet für": "Musterbau GmbH"})
        admin.page.get_by_label("Revision").set_checked(role == "Revision")
        link = admin.send("Einladen").page.get_by_label("Einladungslink").input_value()
        people[role] = open_as(link).send("Passwort festlegen", NEW_PASSWORD)
    return admin, *people.values()


def agree_the_contract(admin):
    head = {
        "Vertragsnummer": "V-1",
        "Bezeichnung": "Brücke",
        "Auftragnehmer": "Musterbau",
        "Auftrag vom": "18.02.2013",
    }
    admin.task("Ersten Vertrag anlegen").send("Vertrag anlegen", head)
    admin.send(
        "Speichern", {r: r for r in ("Bauüberwachung", "Rechnungsprüfung", "Anordnung", "Auftragnehmer")}
    )
    admin.follow("Leistungsverzeichnis", "Aus Tabelle einfügen").send("Vorschau anzeigen", {"Zellen": LV})
    admin.send("Positionen übernehmen").sees("533.000,00")

    admin.follow("Gleitklausel", "Gleitklausel anlegen").send(
        "Speichern", {"Versand": "11/2012", "Eröffnung": "01/2013"}
    )
    admin.follow("Gleitklausel", "Preisreihe anlegen")
    admin.send(
        "Reihe anlegen", {"Bezeichnung": "Betonstahl", "GP-Nummer": "24 10 62 100", "Basisjahr": "2010"}
    )
    admin.follow("Meine Aufgaben", "V-1")
    for oz in ("1.10", "1.20"):
        entry = {"OZ": oz, "Stoff": "Betonstahl", "Preisreihe": "Betonstahl", "Basiswert 1": "300"}
        admin.follow("Gleitklausel", "Eintrag anlegen").send("Speichern", entry)
    admin.follow("Gleitklausel").sees("fehlt der Wert für 11/2012").follow("Werte eintragen")
    admin.fill({"Quelle": "Destatis"}).type_cells("Monat, Zeile 1", INDEX).send("Werte speichern")


def measure(bau, firm, number, monat, lines):
    bau.follow("Meine Aufgaben", "V-1", "Nachweise", "Neues Aufmaßblatt")
    bau.fill({"Festgestellt am": f"28.{monat}.2013", "Monat der Leistung": f"{monat}/2013", "Ort": "Brücke"})
    cells = [cell for oz, *measures in lines for cell in (oz, "", "", "", "", *measures)]
    bau.type_cells("OZ, Zeile 1", cells).send("Entwurf speichern")
    if number == 1:
        bau.sees("Zeile 1, OZ", "9.99").send("Entwurf speichern", {"OZ, Zeile 1": "1.10"})
    bau.follow("Unterzeichnen").sign("Aufmaßblatt unterzeichnen")
    firm.task(f"Aufmaßblatt Nr. {number} unterzeichnen").follow("Unterzeichnen").sign(
        "Aufmaßblatt unterzeichnen"
    )
    expect(firm.page.get_by_role("link", name="Bearbeiten")).to_have_count(0)
    bau.task(f"Mengenberechnung Nr. {number} bestätigen").follow("Bestätigen").sign("Bestätigen und buchen")


def report(bau, firm):
    for attempt in (1, 2):
        firm.follow("Meine Aufgaben", "V-1", "Monatsmeldungen", "Monatsmeldung hochladen")
        firm.upload("meldung.csv", MELDUNG.encode()).sees("LS 3").send("Monatsmeldung einreichen")
        bau.task(f"Monatsmeldung Nr. {attempt} prüfen")
        if attempt == 1:
            bau.follow("Zurückgeben").send("Zurückgeben", {"Grund": "Lieferscheine fehlen"})
    bau.follow("Annehmen").sign("Monatsmeldung annehmen")


def test_from_an_empty_installation_to_a_sealed_schlussrechnung(site, open_as, tmp_path):
    admin, bau, pruefung, anordnung, firm, auditor = set_up_the_authority(site, open_as)
    agree_the_contract(admin)
    measure(bau, firm, 1, "08", [("9.99", "", "", "", "200"), ("1.30", "12,5", "8", "", "")])
    measure(bau, firm, 2, "10", [("Überbau", "", "", "", "1000")])
    report(bau, firm)

    abschlag, schluss = "1. Abschlagsrechnung Nr. A-1", "Schlussrechnung Nr. S-1"
    hand_in(firm, "Abschlagsrechnung", "A-1", "31.08.2013")
    certify(bau, pruefung, abschlag)
    anordnung.task(f"{abschlag} anordnen").follow("Zurück an").send(
        "Zurück an", {"Grund": "Bitte Stichtag prüfen"}
    )
    certify(bau, pruefung, abschlag)
    approve(anordnung, abschlag, "98.770,00")
    pruefung.task(f"Zahlung zu {abschlag}").follow("Zahlung erfassen").send("Zahlung erfassen").sees(
        "nichts offen"
    )

    hand_in(firm, "Schlussrechnung", "S-1", "30.11.2013")
    bau.task(f"{schluss} fachtechnisch").follow("Abnahme erfassen").send(
        "Speichern", {"Abnahme am": "29.11.2013"}
    )
    certify(bau, pruefung, schluss)
    approve(anordnung, schluss, "554.109,22")

    auditor.follow("Meine Aufgaben", "V-1", "Rechnungen", "Schlussrechnung").sees("15.638,00")
    with auditor.page.expect_download() as download:
        auditor.page.get_by_role("link", name=re.compile(r"Abrechnung .*\.pdf")).click()
    download.value.save_as(pdf := tmp_path / "schlussrechnung.pdf")
    auditor.follow("01.0030", "Aufmaßblatt Nr. 1").sees("12,5", "unterzeichnet")
    expect(auditor.page.get_by_role("link", name=re.compile("Bearbeiten|Ersetzen"))).to_have_count(0)
    assert auditor.page.goto("/vertraege/1/rechnungen/neu/").status == 403

    seal = subprocess.run(["pdfsig", "-nocert", pdf], capture_output=True, text=True).stdout
    assert "Signature is Valid" in seal
    assert "Total document signed" in seal
    subprocess.run(["pdfdetach", "-saveall", "-o", tmp_path, pdf], check=True)
    assert json.loads(site.run("gleitung", tmp_path / "gleitung.json", "--json"))["erstattung"] == "15638.00"
    assert "554.109,22" in site.run("verify", pdf)

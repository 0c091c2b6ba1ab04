"""The certification files of the BVBS, from the upload to the approved invoice."""

import re
from datetime import date
from decimal import Decimal as D

from playwright.sync_api import expect

from billing.rechnung.berechnung.statement import recompute
from contracts.vertrag.lv.gaeb import read_gaeb
from contracts.vertrag.services.abruf import call_off
from tests.invoices import approve, draft, now, submit
from tests.records import measure
from tests.samples import sample
from tests.world import PASSWORD, World


def test_the_whole_of_an_lv_is_billed_with_its_total(db):
    world = World(read_gaeb(sample("gaeb/AVA_3.3.X86").read_bytes()))
    positions = world.vertrag.positionen
    bedarf = positions.filter(art="bedarf", in_summe=True).values_list("oz", flat=True)
    call_off(world.bau, world.vertrag, "; ".join(bedarf), date(2013, 3, 1))
    positions.filter(art="stundenlohn").update(abrechnungsart="aufmass")
    measure(world, dict(positions.billable().values_list("oz", "menge")))
    assert now(draft(world)).statement.ergebnis.netto == D("1421003968.15")
    statement = now(rechnung := submit(world)).statement
    assert (approve(world, rechnung).result.netto, recompute(statement)) == (D("1421003968.15"), [])


def click(page, *names):
    for name in names:
        pattern = re.compile(f"^{name}")
        with page.expect_navigation():
            page.get_by_role("link", name=pattern).or_(page.get_by_role("button", name=pattern)).first.click()


def send(page, fields):
    for label, value in fields.items():
        page.get_by_label(re.compile(rf"^\s*{label}")).first.fill(value)
    with page.expect_navigation():
        page.locator("main form .buttons .btn-primary").first.click()


def sign(page, task, step):
    page.goto("/")
    click(page, task, step)
    send(page, {"Ihr Passwort": PASSWORD})


def upload(page, path):
    page.get_by_label("Datei").set_input_files(path)
    click(page, "Vorschau anzeigen")


def test_an_x86_and_its_x31_lead_to_an_approved_abschlag(browse):
    lv, mengen = (sample(f"gaeb/Mengenermittlung_3.3.{suffix}") for suffix in ("x86", "x31"))
    world = World(lv=None)
    home = world.vertrag.get_absolute_url()
    admin, firm, bau = (browse(user, home) for user in (world.verwaltung, world.an, world.bau))
    click(admin, "Leistungsverzeichnis", "Datei hochladen")
    upload(admin, lv)
    send(admin, {})

    click(firm, "Mengenberechnungen", "DA11 oder X31 hochladen")
    upload(firm, mengen)
    expect(firm.locator("main")).to_contain_text("OZ 001.001.0010.1 ist noch nicht abgerufen")
    click(firm, "Zur Prüfung einreichen")
    click(bau, "Meine Aufgaben", "Mengenberechnung Nr. 1 prüfen", "Alle offenen Zeilen anerkennen")
    bau.get_by_label("Ich habe die markierten Zeilen nachgerechnet").check()
    send(bau, {})
    for party in (bau, firm):
        sign(party, "Aufmaßblatt Nr. 1", "Unterzeichnen")
    sign(bau, "Mengenberechnung Nr. 1 bestätigen", "Bestätigen")

    click(firm, "Rechnungen", "Rechnung stellen")
    send(firm, {"Rechnungsnummer": "A-1"})
    expect(firm.locator("main")).to_contain_text("200.453,45")
    expect(firm.locator(".alert", has_text="nicht abgerufen")).to_contain_text("001.001.0010.1")
    click(bau, "Rechnungen", "Positionen abrufen")
    send(bau, {"Bedarfs- oder Wahlpositionen": "001.001.0010.1"})
    firm.reload()
    expect(firm.locator("main")).to_contain_text(
        "Weniger gefordert, als im Mengenbuch steht, OZ: 001.001.0010.1."
    )
    click(firm, "Angaben bearbeiten")
    firm.get_by_label("Alle Mengen neu").check()
    send(firm, {})
    click(firm, "Einreichen")
    send(firm, {"Ihr Passwort": PASSWORD})

    sign(bau, "1. Abschlagsrechnung", "Fachtechnisch richtig")
    sign(browse(world.pruefung), "1. Abschlagsrechnung", "Sachlich und rechnerisch")
    sign(anordnung := browse(world.anordnung), "1. Abschlagsrechnung", "Zahlung anordnen")
    expect(anordnung.locator("h1")).to_contain_text("angeordnet")
    expect(anordnung.get_by_role("row", name="Summe netto")).to_contain_text("200.953,45")

"""The certification files of the BVBS, from the upload to the approved invoice."""

from datetime import date
from decimal import Decimal as D

from playwright.sync_api import expect

from billing.rechnung.berechnung.statement import recompute
from contracts.vertrag.lv.gaeb import read_gaeb
from contracts.vertrag.services.abruf import call_off
from tests import person
from tests.invoices import approve, draft, now, submit
from tests.records import measure
from tests.samples import sample
from tests.world import World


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


def test_an_x86_and_its_x31_lead_to_an_approved_abschlag(browse):
    x86, x31 = (sample(f"gaeb/Mengenermittlung_3.3.{suffix}") for suffix in ("x86", "x31"))
    world, bedarf = World(lv=None, nummer="V-1"), "001.001.0010.1"
    users = (world.verwaltung, world.bau, world.pruefung, world.anordnung, world.an)
    admin, bau, pruefung, anordnung, firm = (person.Person(browse(user)) for user in users)

    admin.task("Leistungsverzeichnis erfassen").follow("Datei hochladen")
    admin.upload(x86.name, x86.read_bytes()).send("Übernehmen")

    firm.follow("V-1", "Mengenberechnungen", "DA11 oder X31 hochladen").upload(x31.name, x31.read_bytes())
    firm.sees("200.953,45", f"OZ {bedarf} ist noch nicht abgerufen").send("Zur Prüfung einreichen")
    bau.task("Mengenberechnung Nr. 1 prüfen").follow("Alle offenen Zeilen anerkennen")
    bau.page.get_by_label("Ich habe die markierten Zeilen nachgerechnet").check()
    bau.send("Offene Zeilen anerkennen")
    for party in (bau, firm):
        party.task("Aufmaßblatt Nr. 1").follow("Unterzeichnen").sign("Aufmaßblatt unterzeichnen")
    bau.task("Mengenberechnung Nr. 1 bestätigen").follow("Bestätigen").sign("Bestätigen und buchen")

    firm.follow("Rechnungen", "Rechnung stellen").send("Entwurf anlegen", {"Rechnungsnummer": "A-1"})
    firm.sees("200.453,45")
    expect(firm.page.locator(".alert", has_text="nicht abgerufen")).to_contain_text(bedarf)
    bau.follow("Rechnungen", "Positionen abrufen").send("Abrufen", {"Bedarfs- oder Wahlpositionen": bedarf})
    firm.page.reload()
    firm.sees(f"Weniger gefordert, als im Mengenbuch steht, OZ: {bedarf}.").follow("Angaben bearbeiten")
    firm.page.get_by_label("Alle Mengen neu").check()
    firm.send("Speichern").follow("Einreichen").sign("Rechnung einreichen")

    name = "1. Abschlagsrechnung Nr. A-1"
    person.certify(bau, pruefung, name)
    person.approve(anordnung, name, "239.134,61")
    expect(anordnung.page.locator("h1")).to_contain_text("angeordnet")
    expect(anordnung.page.get_by_role("row", name="Summe netto")).to_contain_text("200.953,45")

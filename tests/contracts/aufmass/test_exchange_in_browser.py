from tests.person import Person, approve, certify, hand_in
from tests.samples import sample
from tests.world import World


def test_the_bvbs_order_and_its_quantities_lead_to_an_approved_abschlag(browse):
    x86, x31 = (sample(f"gaeb/Mengenermittlung_3.3.{suffix}") for suffix in ("x86", "x31"))
    world = World(lv=None, nummer="V-1")
    users = (world.verwaltung, world.bau, world.pruefung, world.anordnung, world.an)
    admin, bau, pruefung, anordnung, firm = (Person(browse(user)) for user in users)

    admin.task("Leistungsverzeichnis erfassen").follow("Datei hochladen")
    admin.upload(x86.name, x86.read_bytes()).send("Übernehmen")
    admin.send("Abrufen").send("Abrufen", {"Bedarfs- oder Wahlpositionen": "001.001.0010.1"})

    firm.follow("V-1", "Mengenberechnungen", "DA11 oder X31 hochladen").upload(x31.name, x31.read_bytes())
    firm.sees("200.953,45").send("Zur Prüfung einreichen", {"Monat der Leistung": "07/2013"})
    bau.task("Mengenberechnung Nr. 1 prüfen").follow("Alle offenen Zeilen anerkennen")
    bau.page.get_by_label("Ich habe die markierten Zeilen nachgerechnet").check()
    bau.send("Offene Zeilen anerkennen")
    for party in (bau, firm):
        party.task("Aufmaßblatt Nr. 1").follow("Unterzeichnen").sign("Aufmaßblatt unterzeichnen")
    bau.task("Mengenberechnung Nr. 1 bestätigen").follow("Bestätigen").sign("Bestätigen und buchen")

    name = "1. Abschlagsrechnung Nr. A-1"
    hand_in(firm, "Abschlagsrechnung", "A-1", "31.07.2013")
    certify(bau, pruefung, name)
    approve(anordnung, name, "239.134,61")
    anordnung.sees("200.953,45", "angeordnet")

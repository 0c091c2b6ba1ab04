from django.urls import reverse
from playwright.sync_api import expect

from contracts.aufmass.models import Aufmassblatt, Sollblatt
from contracts.aufmass.worklist import items
from contracts.vertrag.models import Vertrag
from tests.contracts.aufmass.helpers import booked, line
from tests.grids import grid_data
from tests.records import confirm, draft, measure, sign
from tests.world import PASSWORD, World

HEAD = {"datum": "31.07.2013", "monat": "07/2013", "ort": "Achse 1"}


def test_a_wrong_entry_is_named_and_the_form_keeps_what_was_typed(world, client_of):
    rows = [{"position": "09.9999", "laenge": "12x", "von": "1+2", "text": "Flügelwand"}]
    page = client_of(world.bau).post(reverse("aufmass:new", args=[world.vertrag.pk]), HEAD | grid_data(rows))
    for text in ["gibt es im LV nicht", "„12x“ ist keine Zahl", "keine Station", 'value="Flügelwand"']:
        assert text in page.text
    assert not Aufmassblatt.objects.exists()


def test_a_draft_is_edited_and_a_stale_edit_is_refused(world, client_of):
    blatt, client = draft(world, [line(world, von=1250, bis=1300, laenge=50)]), client_of(world.bau)
    assert 'value="1+250"' in client.get(blatt.edit_url()).text
    data = HEAD | {"version": 0} | grid_data([{"position": "1.10", "ansatz": "7"}])
    assert client.post(blatt.edit_url(), data).status_code == 302
    assert "Jemand anderes" in client.post(blatt.edit_url(), data).text
    assert blatt.messungen.get().position.oz == "01.0010"


def test_continuing_and_replacing_start_from_the_old_sheet(world, client_of):
    old, client = measure(world, [line(world, von=0, bis=50, laenge=50)]), client_of(world.an)
    assert 'value="0+050"' in client.get(reverse("aufmass:continue", args=[old.pk])).text
    assert 'value="01.0030"' in client.get(old.replace_url()).text
    url = reverse("aufmass:replace-lines", args=[old.pk])
    assert 'name="zeile"' in client.get(url).text
    assert 'value="1/1"' in client.get(f"{url}?zeile=1").text
    rows = [{"position": "01.0030", "laenge": "45", "ersetzt": "1/1"}]
    client.post(f"{url}?zeile=1", HEAD | {"anschluss": "1"} | grid_data(rows))
    new = Aufmassblatt.objects.get(nummer=2, anschluss=old)
    assert 'value="1/1"' in client.get(new.edit_url()).text
    confirm(world, sign(world, new).berechnungen.get())
    assert booked(world) == {"01.0030": 45}


def test_soll_daten_and_pauschalen_have_their_own_forms(world, client_of):
    client, pk = client_of(world.bau), world.vertrag.pk
    drawing = {"zeichnung": "S-12 b", "freigabe_am": "2.5.2013", "freigabe_durch": "Bauamt"}
    rows = grid_data([{"position": "01.0030", "laenge": "10", "ist": "9"}])
    page = client.post(reverse("aufmass:new-soll", args=[pk]), HEAD | drawing | rows, follow=True)
    assert "S-12 b" in page.text
    assert client.get(Sollblatt.objects.get().edit_url()).status_code == 200
    rows = grid_data([{"umfang": u, "text": "Aufgebaut", "prozent": "10"} for u in ("2.10", "2", "vertrag")])
    page = client.post(reverse("aufmass:new-pauschal", args=[pk]), HEAD | rows, follow=True)
    assert all(text in page.text for text in ["02.0010", "Abschnitt 02", "Gesamter Vertrag"])
    assert 'value="Vertrag"' in client.get(Aufmassblatt.objects.get().edit_url()).text


def test_an_unconfirmed_mengenberechnung_waits_for_bauueberwachung_alone(world, client_of):
    berechnung = sign(world, draft(world, {"01.0010": "5"})).berechnungen.get()
    tasks = [[item.task for item in items(user, Vertrag.objects.all())] for user in (world.bau, world.an)]
    assert tasks == [["Mengenberechnung Nr. 1 bestätigen"], []]
    url, index = berechnung.get_absolute_url(), reverse("aufmass:berechnungen", args=[world.vertrag.pk])
    assert client_of(world.an).get(url).status_code == 404
    assert client_of(world.revision).get(reverse("aufmass:confirm", args=[berechnung.pk])).status_code == 403
    confirm(world, berechnung)
    assert url in client_of(world.an).get(index).text
    assert client_of(world.other_contractor()).get(url).status_code == 404


def test_twenty_lines_are_entered_without_the_mouse(browse):
    world = World()
    page = browse(world.bau, reverse("aufmass:new", args=[world.vertrag.pk]))
    expect(page.get_by_label("Festgestellt am")).to_be_focused()
    cells = ["", "", "Achse 1"]
    for nr in range(1, 21):
        cells += ["1.30", f"Feld {nr}", "", "", "", f"{nr},5", "2", "", ""]
    for cell in cells:
        page.keyboard.insert_text(cell) if cell else None
        page.keyboard.press("Enter")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Aufmaßblatt Nr. 1")
    confirm(world, sign(world, Aufmassblatt.objects.get()).berechnungen.get())
    assert (world.vertrag.buchungen.count(), booked(world)) == (20, {"01.0030": 440})


def test_the_result_is_shown_while_typing_and_then_posted(browse):
    world = World()
    berechnung = sign(world, draft(world, [line(world, laenge=4, breite=3)])).berechnungen.get()
    page = browse(world.bau, reverse("aufmass:formulas", args=[berechnung.pk]))
    outcome, formula = page.locator("td.outcome").first, page.get_by_label("Rechenansatz, Zeile 1")
    for typed, shown in [
        ("4*(3", "nicht geschlossen"),
        ("4*5", "Nicht im Blatt: 5"),
        ("Dreieck(4;3)", "6,000"),
    ]:
        formula.fill(typed)
        expect(outcome).to_contain_text(shown)
    page.get_by_role("button", name="Speichern").click()
    page.get_by_role("link", name="Bestätigen").click()
    page.get_by_label("Ihr Passwort").fill(PASSWORD)
    page.get_by_role("button", name="Bestätigen und buchen").click()
    expect(page.get_by_role("status")).to_contain_text("gebucht")
    assert booked(world) == {"01.0030": 6}

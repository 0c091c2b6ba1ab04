from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from contracts.stundenlohn.models import Stundenlohnzettel
from foundation.db.rows import fresh
from tests.browser import TABLET
from tests.contracts.stundenlohn.sheets import SCAN, booked, draft, object_to, sign, submit
from tests.grids import grid_data
from tests.world import PASSWORD, World

ROW = {
    "art": "arbeit",
    "position": "2.30",
    "bezeichnung": "Facharbeiter 1",
    "merkmal": "LG 4",
    "menge": "7,5",
}
FORM = {"datum": "02.03.2026", "ort": "Achse 1", "leistung": "Räumen"} | grid_data([ROW, {"art": "arbeit"}])


def test_a_sheet_is_edited_replaced_and_copied(world, client_of):
    client, zettel = client_of(world.an), draft(world)
    assert "Facharbeiter 1" in client.get(zettel.edit_url()).text
    client.post(zettel.edit_url(), FORM)
    sign(world.bau, sign(world.an, zettel))
    assert booked(world) == 7.5
    client.post(zettel.replace_url(), FORM)
    client.post(reverse("stundenlohn:copy", args=[zettel.pk]), FORM)
    assert [each.ersetzt_id for each in Stundenlohnzettel.objects.order_by("pk")] == [None, zettel.pk, None]


def test_staff_record_the_receipt_of_an_old_paper(world, client_of):
    client, zettel = client_of(world.bau), draft(world, user=world.bau)
    url = reverse("stundenlohn:receive", args=[zettel.pk])
    assert url in client.get(zettel.get_absolute_url()).text
    answers = {"seen": client.get(url).context["form"].initial["seen"], "secret": PASSWORD}
    answers |= {"eingang": "02.03.2026", "scan": SimpleUploadedFile("a.pdf", SCAN)}
    assert "mit Ablauf des 09.03.2026 als anerkannt" in client.post(url, answers, follow=True).text


def test_the_contractor_sees_objections_once_they_are_signed(world, client_of):
    client, zettel = client_of(world.an), object_to(world, submit(world), 6)
    assert "Pause" not in client.get(zettel.get_absolute_url()).text
    assert client.get(reverse("stundenlohn:objections", args=[zettel.pk])).status_code == 403
    assert "Pause" in client_of(world.bau).get(reverse("stundenlohn:objections", args=[zettel.pk])).text
    sign(world.bau, zettel)
    assert "<del>8,00</del>" in client.get(zettel.get_absolute_url()).text


def test_a_sheet_is_typed_objected_to_and_signed_at_tablet_width(browse):
    world = World()

    def sign_on(page):
        page.get_by_role("link", name="Unterzeichnen", exact=True).click()
        assert page.evaluate("document.documentElement.scrollWidth") <= TABLET["width"]
        page.get_by_label("Ihr Passwort").fill(PASSWORD)
        page.get_by_role("button", name="Stundenlohnzettel unterzeichnen").click()
        page.get_by_text("Sie haben Stundenlohnzettel Nr. 1 unterzeichnet.").wait_for()

    page = browse(world.an, reverse("stundenlohn:new", args=[world.vertrag.pk]), TABLET)
    page.get_by_label("Baustelle und Ort").focus()
    for value in ["Achse 1", "Räumen", "", "", "02.0030", "Facharbeiter 1", "LG 4", "8"]:
        page.keyboard.type(value)
        page.keyboard.press("Enter")
    page.keyboard.press("Control+Enter")
    sign_on(page)

    page = browse(world.bau, "/", TABLET)
    page.get_by_role("link", name="Stundenlohnzettel Nr. 1 unterzeichnen").click()
    page.get_by_role("link", name="Einwendungen vermerken").click()
    page.get_by_label("Anerkannt, Zeile 1").fill("6,5")
    page.get_by_label("Grund der Einwendung, Zeile 1").fill("Pause")
    page.get_by_role("button", name="Einwendungen vermerken").click()
    sign_on(page)
    assert page.locator("del").inner_text() == "8,00"
    assert (fresh(Stundenlohnzettel.objects.get()).is_signed, booked(world)) == (True, 6.5)


def test_a_replacement_starts_from_what_was_accepted(world, client_of):
    zettel = submit(world, ("Facharbeiter 1", 8), ("Facharbeiter 2", 8))
    sign(world.bau, object_to(world, object_to(world, zettel, 6), 0, nr=2))
    (rows,) = client_of(world.an).get(zettel.replace_url()).context["grids"]
    assert [(row["bezeichnung"], row["menge"]) for row in rows.initial] == [("Facharbeiter 1", 6)]

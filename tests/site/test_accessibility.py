"""Every page in Chromium at tablet width. The pages are those of the access matrix, which lists all routes."""

from functools import cache
from urllib.parse import parse_qs, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.db import connections
from django.urls import get_resolver, resolve, reverse
from lxml import html
from playwright.sync_api import expect

from tests.browser import TABLET
from tests.site.access.scene import build, undone
from tests.site.access.table import CASES
from tests.site.access.test_matrix import routes
from tests.site.access.visits import Visitor, as_shown

pytestmark = pytest.mark.django_db

NOTICES = [reverse(f"accounts:{name}") for name in ("impressum", "datenschutz", "barrierefreiheit")]
NO_PAGES = {
    *("health", "documents:download", "documents:job", "vertrag:oz-search", "accounts:seal-certificate"),
    *("wiegeschein:template", "vergabe:vorlage", "rechnung:export"),
    *("gleitung:vorlage", "gleitung:saldo-chart", "gleitung:price-chart"),
}
"""These answer with a file or a fragment."""

FRAME = [".top", ".side", ".bottom"]
LAYOUT = """notices => {
  const count = selector => document.querySelectorAll(selector).length;
  return Object.entries({
    "scrolls sideways": document.documentElement.scrollWidth > document.documentElement.clientWidth,
    "lacks a legal notice": notices.some(path => !count(`footer a[href="${path}"]`)),
    "does not mark one menu entry": count(".side") && count(".side [aria-current]") !== 1,
    "has several primary buttons": count(".btn-primary") > 1,
    "offers dashes as a choice": [...document.querySelectorAll("option")].some(o => o.text.startsWith("---")),
  }).filter(([, found]) => found).map(([fault]) => fault);
}"""
# Of a group of radio buttons, Tab reaches one and the arrow keys the rest.
WATCH_FOCUS = """scope => {
  const root = document.querySelector(scope);
  root.querySelectorAll("details").forEach(each => each.open = true);
  const controls = root.querySelectorAll("a[href], button, input, select, textarea, summary, [tabindex='0']");
  const key = each => each.type === "radio" ? each.name : each;
  window.unreached = new Set([...controls].filter(each => each.checkVisibility() && !each.disabled).map(key));
  root.tabIndex = -1;
  root.focus();
  document.addEventListener("focusin", event => unreached.delete(key(event.target)));
  return unreached.size;
}"""


@pytest.fixture(scope="module")
def scene(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        built = build()
        built.visit, built.connection = Visitor(built), connections["default"]
        yield built


class Tablet:
    """A browser whose requests the test client answers, so that it sees the scene and changes nothing."""

    def __init__(self, chromium, scene):
        self.visit, self.connection, self.who, self.errors = scene.visit, scene.connection, "-", []
        self.static = cache(lambda path: scene.visit("-", path))
        self.page = chromium.new_context(base_url="http://localhost", viewport=TABLET).new_page()
        self.page.route("**/*", self._answer)
        self.page.on("pageerror", lambda error: self.errors.append(f"script error: {error}"))

    def _answer(self, route):
        # Each of Playwright's callbacks would get a connection of its own, outside the scene's transaction.
        connections["default"] = self.connection
        request, url = route.request, urlsplit(route.request.url)
        if url.path.startswith("/static/"):
            response = self.static(url.path)
        else:
            data = parse_qs(request.post_data, keep_blank_values=True) if request.method == "POST" else None
            response = self.visit(self.who, f"{url.path}?{url.query}", data=data)
        route.fulfill(status=response.status_code, headers=dict(response.headers), body=response.body)

    def open(self, who, url):
        self.who = who
        return self.page.goto(url)

    def faults(self, scope="main"):
        """The menus are the same everywhere, so only the scope `body` includes them."""
        found, self.errors = self.errors + self.page.evaluate(LAYOUT, NOTICES), []
        found += [
            f"{violation['id']} at {violation['nodes'][0]['html'][:100]}"
            for violation in Axe()
            .run(self.page, {"exclude": [] if scope == "body" else FRAME})
            .response["violations"]
            if violation["impact"] in ("serious", "critical")
        ]
        for _ in range(self.page.evaluate(WATCH_FOCUS, scope)):
            self.page.keyboard.press("Tab")
        missed = self.page.evaluate("[...unreached].map(each => each.outerHTML ?? each)")
        return found + [f"the keyboard misses {control[:100]}" for control in missed]


@pytest.fixture
def tablet(chromium, scene):
    return Tablet(chromium, scene)


def pages():
    """Each page with its visitor: someone who may open it, or nobody where it needs no login."""
    for case in CASES:
        if "GET" in case.methods and not case.redirects and case.route not in NO_PAGES:
            yield (
                case,
                "-"
                if "-" in case.allowed
                else next(who for who in "BV" + case.allowed if who in case.allowed),
            )


def test_every_page_is_accessible_and_fits_a_tablet(scene, tablet, monkeypatch):
    monkeypatch.setattr("contracts.vertrag.exports.ROWS_AT_ONCE", 0)
    found, visited = [], set()
    for case, who in pages():
        assert tablet.open(who, case.url(scene)).status == 200, case
        visited.add(resolve(urlsplit(tablet.page.url).path).view_name)
        found += [f"{case}: {fault}" for fault in tablet.faults()]
    assert not found, "\n".join(found)
    passed_over = {case.route for case in CASES if "GET" not in case.methods or case.redirects}
    assert set(routes(get_resolver().url_patterns)) - visited - passed_over == NO_PAGES


def test_what_is_passed_over_is_no_page(scene):
    for case in CASES:
        if case.route in NO_PAGES:
            assert not scene.visit(case.allowed[0], case.url(scene)).body.startswith(b"<!DOCTYPE html>"), case


def test_the_menus_and_the_pages_that_refuse_are_accessible(scene, tablet):
    for who, url, status in (
        ("V", scene.vertrag.get_absolute_url(), 200),
        ("N", reverse("vertrag:create"), 403),
        ("N", "/nirgends/", 404),
        ("B", reverse("mengen:sign", args=[scene.sheet.pk]), 409),
    ):
        assert tablet.open(who, url).status == status
        assert tablet.faults("body") == []


def test_the_page_that_asks_for_the_second_factor_is_accessible(tablet, monkeypatch):
    monkeypatch.setattr("foundation.accounts.services.second_factor.is_set_up", lambda user: True)
    tablet.open("B", reverse("accounts:code"))
    expect(tablet.page.locator("h1")).to_have_text("Einmalcode eingeben")
    assert tablet.faults() == []


@pytest.mark.parametrize(
    ("who", "route", "label", "wrong"),
    [("V", "vertrag:edit", "Auftrag vom", "31.02.2026"), ("B", "aufmass:new", "Länge, Zeile 2", "lang")],
)
def test_a_form_with_errors_keeps_its_input_and_leads_to_the_field(scene, tablet, who, route, label, wrong):
    tablet.open(who, reverse(route, args=[scene.vertrag.pk]))
    field, summary = tablet.page.get_by_label(label), tablet.page.locator(".error-summary")
    field.fill(wrong)
    with tablet.page.expect_navigation():
        tablet.page.locator(".btn-primary").press("Enter")
    expect(summary).to_be_focused()
    summary.get_by_role("link", name=label.split(",")[0]).press("Enter")
    expect(field).to_be_focused()
    expect(field).to_have_value(wrong)
    assert tablet.faults() == []


def test_every_error_of_an_emptied_form_links_to_its_field(scene):
    linked, lost = 0, []
    for case, who in pages():
        if "POST" in case.methods:
            url = case.url(scene)
            shown = as_shown(scene.visit(who, url))
            emptied = {name: value if name.endswith("_FORMS") else "" for name, value in shown.items()}
            page = html.fromstring(scene.visit(who, url, data=emptied).body or "<p></p>")
            targets = page.xpath("//*[@class='error-summary']//a/@href")
            linked += len(targets)
            lost += [f"{case}: {each}" for each in targets if not page.xpath("//*[@id=$id]", id=each[1:])]
    assert linked > 100
    assert lost == []


def test_the_browser_asks_before_typed_rows_are_left(scene, tablet):
    tablet.open("B", reverse("aufmass:new", args=[scene.vertrag.pk]))
    field = tablet.page.get_by_label("Länge, Zeile 1")
    field.press("7")
    tablet.page.once("dialog", lambda dialog: dialog.dismiss())
    with tablet.page.expect_event("dialog"):
        tablet.page.get_by_role("link", name="Abbrechen").click(no_wait_after=True)
    expect(field).to_have_value("7")


def test_the_checks_notice_a_faulty_page(tablet):
    tablet.page.set_content('<main><input><button tabindex="-1">Weiter</button><hr width="900"></main>')
    found = " ".join(tablet.faults())
    for fault in ("scrolls sideways", "lacks a legal notice", "label at <input>", "keyboard misses <button"):
        assert fault in found

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from foundation.accounts.models import Firma
from foundation.accounts.services import authority, seal, users
from foundation.tabular.export import CONTENT_TYPE
from tests.foundation.accounts.helpers import last_entry, url
from tests.world import World

MARKUP = "<script>alert(1)</script>"


def reading(world):
    return [url(name) for name in ("verwaltung", "users", "firmen", "seal")] + [url("user", world.bau.pk)]


def changing_a_row(world):
    names = ("user-edit", "user-link", "user-deactivate", "user-reactivate", "user-second-factor")
    return [url(name, world.bau.pk) for name in names] + [url("firma-edit", world.firma.pk)]


def changing_the_installation():
    return [url(name) for name in ("notices", "seal-renew", "seal-upload")]


def changing(world):
    own = [url(name) for name in ("behoerde-edit", "firma-new", "invite")]
    return own + changing_a_row(world) + changing_the_installation()


def test_revision_reads_everything_and_is_offered_no_change(world, client_of):
    client = client_of(world.revision)
    pages = [client.get(path) for path in reading(world)]
    assert {page.status_code for page in pages} == {200}
    assert not [path for path in changing(world) for page in pages if f'"{path}"' in page.text]
    assert {client.post(path).status_code for path in changing(world)} == {403}


@pytest.mark.parametrize("role", ["bau", "an"])
def test_others_stay_out(world, client_of, role):
    client = client_of(getattr(world, role))
    assert {client.get(path).status_code for path in reading(world)} <= {403, 404}
    assert {client.post(path).status_code for path in changing(world)} <= {403, 404}


def test_a_later_authority_reaches_neither_these_rows_nor_the_installation(world, client_of):
    other = World().verwaltung
    client = client_of(other)
    assert {client.post(path).status_code for path in changing_a_row(world)} == {404}
    assert {client.post(path).status_code for path in changing_the_installation()} == {403}
    assert world.bau.email not in client.get(url("users")).text
    for attempt in (
        lambda: users.set_active(other, world.bau, False),
        lambda: authority.update_notices(other, impressum="x"),
        lambda: seal.renew(other),
    ):
        with pytest.raises(PermissionDenied):
            attempt()


def test_the_letterhead_is_changed_and_journalled(world, client_of):
    form = {"name": "Tiefbauamt", "anschrift": "Weg 9", "land": "BY"}
    assert "Bayern" in client_of(world.verwaltung).post(url("behoerde-edit"), form, follow=True).text
    assert '"name":["Bauamt","Tiefbauamt"]' in last_entry(world.verwaltung).data


def test_a_firm_is_created_once_and_edited(world, client_of):
    client, form = client_of(world.verwaltung), {"name": "Tiefbau AG", "anschrift": "Hof 7"}
    client.post(url("firma-new"), form)
    assert "gibt es schon" in client.post(url("firma-new"), form).text
    firma = Firma.objects.get(name="Tiefbau AG")
    assert (
        "Hof 8" in client.post(url("firma-edit", firma.pk), form | {"anschrift": "Hof 8"}, follow=True).text
    )


@pytest.mark.parametrize("name", ["users", "firmen"])
def test_lists_export_and_sort(world, client_of, name):
    client = client_of(world.verwaltung)
    assert client.get(url(name), {"export": "xlsx"})["Content-Type"] == CONTENT_TYPE
    for column in client.get(url(name)).context["table"].columns:
        assert "Musterbau GmbH" in client.get(url(name), {"sort": column.name}).text


@pytest.mark.parametrize("role", ["verwaltung", "revision"])
@pytest.mark.parametrize("name", ["users", "firmen"])
def test_lists_are_styled_and_need_no_query_per_row(world, client_of, django_assert_num_queries, name, role):
    client = client_of(getattr(world, role))
    with CaptureQueriesContext(connection) as few:
        assert '<table class="data">' in client.get(url(name)).text
    expected = len(few)
    for _ in range(3):
        world.other_contractor()
    with django_assert_num_queries(expected):
        client.get(url(name))


def test_names_stay_text(world, client_of):
    authority.update_behoerde(world.verwaltung, name=MARKUP, anschrift=MARKUP)
    firma = authority.create_firma(world.verwaltung, name=MARKUP, anschrift=MARKUP)
    person, link = users.invite(world.verwaltung, name=MARKUP, email="neu@example.org", firma=firma)
    client = client_of(world.verwaltung)
    paths = [url(name) for name in ("verwaltung", "users", "firmen", "invite", "konto")]
    for path in [*paths, link, *(url(name, person.pk) for name in ("user", "user-edit", "user-deactivate"))]:
        page = client.get(path).text
        assert "&lt;script&gt;" in page and MARKUP not in page


@pytest.mark.parametrize("name", ["impressum", "datenschutz", "barrierefreiheit"])
def test_a_notice_is_public_and_says_when_it_is_missing(world, client_of, client, name):
    assert url(name) in client.get(url("login")).text
    assert "noch nicht hinterlegt" in client.get(url(name)).text
    client_of(world.verwaltung).post(url("notices"), {name: f"Stadt\n\n{MARKUP}"})
    page = client.get(url(name)).text
    assert "<p>Stadt</p>" in page and MARKUP not in page and "noch nicht hinterlegt" not in page
    assert last_entry(world.verwaltung).text == "Rechtliche Hinweise geändert."

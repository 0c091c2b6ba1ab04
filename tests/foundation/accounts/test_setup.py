import pytest
from django.core.management import call_command

from foundation.accounts import links
from foundation.accounts.models import Behoerde, User
from foundation.accounts.services import authority, seal, second_factor, setup_link
from foundation.errors import Refusal
from tests.foundation.accounts.helpers import NEW, is_in, last_entry, later, url, with_app

FORM = {
    "name": "Tiefbauamt",
    "anschrift": "Weg 1",
    "land": "NW",
    "person": "Leitung",
    "email": "Amt@Example.org",
} | NEW


def test_the_link_creates_the_first_administrator_once(db, client):
    assert "noch nicht eingerichtet" in client.get(url("login")).text
    link = setup_link()
    assert "Die Behörde ist eingerichtet" in client.post(link, FORM, follow=True).text
    user = User.objects.get()
    assert (user.email, user.behoerde.name, user.runs_installation) == ("amt@example.org", "Tiefbauamt", True)
    assert setup_link() is None
    assert client.post(link, FORM | {"email": "zwei@example.org"}).status_code == 404
    with pytest.raises(Refusal, match="schon benutzt"):
        authority.use_setup_link(
            link.split("/")[2], Behoerde(), name="x", email="x@example.org", password="x"
        )


def test_the_first_seal_bears_the_authoritys_name(db, client, settings, tmp_path):
    settings.SEAL_DIR = tmp_path
    client.post(setup_link(), FORM)
    assert seal.current().subject == "Tiefbauamt"


def test_altered_and_old_links_are_dead(db, client, monkeypatch):
    link = setup_link()
    assert client.get(link[:-3] + "/").status_code == 404
    assert client.get(url("set-password", link.split("/")[2])).status_code == 404
    later(monkeypatch, days=8)
    assert client.get(link).status_code == 404


@pytest.mark.parametrize(
    ("password", "cause"),
    [
        ("kurz", "zu kurz"),
        ("849302184756102", "numerisch"),
        ("qwertyuiop123", "üblich"),
        ("amt@example.org", "ähnlich"),
    ],
)
def test_a_weak_password_saves_nothing_and_keeps_the_input(db, client, password, cause):
    page = client.post(setup_link(), FORM | {"password": password, "repeated": password}).text
    assert cause in page and "Tiefbauamt" in page
    assert not Behoerde.objects.exists()


def test_the_two_passwords_must_agree(db, client):
    assert "verschieden" in client.post(setup_link(), FORM | {"repeated": "anders"}).text


def test_the_command_sets_up_a_further_authority(world, client, settings):
    client.post(call_command("setup-link").removeprefix(settings.BASE_URL), FORM)
    user = User.objects.get(email="amt@example.org")
    assert user.is_verwaltung and user.behoerde != world.behoerde and not user.runs_installation


def test_the_command_lets_a_locked_out_administrator_in(world, client, settings):
    with_app(world.verwaltung)
    link = call_command("setup-link", user=world.verwaltung.email, reset_second_factor=True)
    assert "Kommandozeile" in last_entry(world.verwaltung).text
    assert links.owner(link.split("/")[-2]) == world.verwaltung
    client.post(link.removeprefix(settings.BASE_URL), NEW)
    assert is_in(client) and not second_factor.is_set_up(world.verwaltung)


@pytest.mark.parametrize(
    "options", [{"user": "niemand@example.org"}, {"user": ""}, {"reset_second_factor": True}]
)
def test_the_command_refuses_without_an_account(db, options):
    with pytest.raises(Refusal, match="Konto"):
        call_command("setup-link", **options)

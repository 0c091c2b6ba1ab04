from django.test import Client

from foundation.accounts import links
from foundation.accounts.services import users
from tests.foundation.accounts.helpers import NEW, is_in, later, log_in, mailed_path, mails, url
from tests.world import PASSWORD


def ask(email):
    page = Client().post(url("forgot-password"), {"email": email}, follow=True)
    return page.redirect_chain, [str(message) for message in page.context["messages"]]


def test_a_reset_answers_alike_for_every_address(world):
    users.set_active(world.verwaltung, world.an, False)
    assert ask(world.bau.email) == ask("niemand@example.org") == ask(world.an.email)
    assert [mail.to for mail in mails()] == [[world.bau.email]]


def test_a_reset_replaces_the_password_and_ends_other_sessions(world, client_of, client):
    elsewhere = client_of(world.bau)
    ask(world.bau.email.upper())
    client.post(mailed_path(), NEW)
    assert is_in(client) and not is_in(elsewhere)
    assert [log_in(world.bau.email, word).status_code for word in (PASSWORD, NEW["password"])] == [200, 302]


def test_a_reset_link_lasts_two_hours(world, client, monkeypatch):
    link = links.for_password(world.bau)
    later(monkeypatch, minutes=115)
    assert client.get(link).status_code == 200
    later(monkeypatch, minutes=10)
    assert client.get(link).status_code == 404


def test_resets_cannot_flood_a_mailbox(world, monkeypatch):
    for sent in (1, 2):
        later(monkeypatch, minutes=10)
        ask(world.bau.email)
        ask(world.bau.email)
        assert len(mails()) == sent


def test_changing_the_password_needs_the_old_one_and_keeps_only_this_session(world, client_of):
    client, elsewhere = client_of(world.an), client_of(world.an)
    assert "stimmt nicht" in client.post(url("change-password"), NEW | {"current": "falsch"}).text
    assert is_in(elsewhere)
    client.post(url("change-password"), NEW | {"current": PASSWORD})
    assert is_in(client) and not is_in(elsewhere)
    assert log_in(world.an.email, NEW["password"]).status_code == 302


def test_the_owner_changes_the_address_and_the_old_one_is_told(world, client_of):
    client, form = client_of(world.bau), {"email": "Neu@example.org", "current": PASSWORD}
    assert "stimmt nicht" in client.post(url("change-email"), form | {"current": "falsch"}).text
    assert "schon ein Konto" in client.post(url("change-email"), form | {"email": world.an.email}).text
    client.post(url("change-email"), form)
    assert is_in(client) and log_in("neu@example.org").status_code == 302
    assert [mail.to for mail in mails()] == [[world.bau.email]]

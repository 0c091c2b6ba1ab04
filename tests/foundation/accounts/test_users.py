import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client

from foundation.accounts import links
from foundation.accounts.models import User
from foundation.accounts.services import passwords, users
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.journal.models import Entry
from tests.foundation.accounts.helpers import NEW, is_in, last_entry, later, log_in, mailed_path, mails, url
from tests.world import World


def change(world, person, **fields):
    names = ["name", "email", "firma", "is_verwaltung", "is_revision"]
    users.update_user(world.verwaltung, person, **{name: getattr(person, name) for name in names} | fields)
    person.refresh_from_db()


def invited(world, **fields):
    return users.invite(world.verwaltung, name="Neu", email="neu@example.org", **fields)


def test_an_invitation_is_mailed_shown_once_and_used_once(world, client_of, client):
    admin = client_of(world.verwaltung)
    form = {"name": "Polier", "email": "Polier@Example.org", "firma": world.firma.pk}
    page = admin.post(url("invite"), form, follow=True)
    link, person = mailed_path(), User.objects.get(email="polier@example.org")
    assert mails()[-1].to == [person.email] and person.status == "eingeladen"
    assert link in page.text and "no-store" in page["Cache-Control"]
    assert link not in admin.get(person.get_absolute_url()).text
    client.post(link, NEW)
    assert is_in(client) and last_entry(person).text == "Polier hat die Einladung angenommen."
    assert Client().post(link, NEW).status_code == 404
    with pytest.raises(Refusal, match="schon benutzt"):
        passwords.use_link(link.split("/")[2], "noch ein anderes Passwort")


def test_an_invitation_lasts_seven_days(world, client, monkeypatch):
    _, link = invited(world)
    later(monkeypatch, days=6)
    assert client.get(link).status_code == 200
    later(monkeypatch, days=2)
    assert client.get(link).status_code == 404


def test_inviting_again_ends_the_earlier_link(world, client_of, client):
    person, first = invited(world)
    page = client_of(world.verwaltung).post(url("user-link", person.pk), follow=True)
    assert client.get(page.context["link"]).status_code == 200
    assert client.get(first).status_code == 404


def test_a_mistyped_address_is_corrected_and_its_link_ends(world, client_of, client):
    person, first = invited(world)
    client_of(world.verwaltung).post(
        url("user-edit", person.pk), {"name": "Neu", "email": "richtig@example.org"}
    )
    assert mails()[-1].to == ["richtig@example.org"]
    assert [client.get(link).status_code for link in (first, mailed_path())] == [404, 200]


def test_an_administrator_never_sees_a_link_to_an_account_with_a_password(world, client_of):
    page = client_of(world.verwaltung).post(url("user-link", world.anordnung.pk), follow=True)
    assert "/passwort/" not in page.text and mails()[-1].to == [world.anordnung.email]
    assert links.owner(mailed_path().split("/")[2]) == world.anordnung
    assert not Entry.objects.filter(data__contains="/passwort/").exists()


def test_an_administrator_cannot_redirect_the_mail_of_an_account_with_a_password(world, client_of):
    address = world.anordnung.email
    form = {"name": "Kasse", "email": "meine@example.org"}
    client_of(world.verwaltung).post(url("user-edit", world.anordnung.pk), form)
    world.anordnung.refresh_from_db()
    assert (world.anordnung.name, world.anordnung.email) == ("Kasse", address)
    users.set_active(world.verwaltung, world.anordnung, False)
    with pytest.raises(Refusal, match="nur die Person selbst"):
        change(world, world.anordnung, email="meine@example.org")


def test_an_address_is_taken_once_whatever_its_case(world):
    with pytest.raises(Refusal, match="schon ein Konto"):
        users.invite(world.verwaltung, name="Neu", email=world.bau.email.upper())


def test_impossible_roles_are_refused(world):
    for fields, cause in [
        ({"firma": world.firma, "is_verwaltung": True}, "weder Verwaltung"),
        ({"is_revision": True, "is_verwaltung": True}, "liest nur"),
        ({"firma": World().firma}, "nicht zu Ihrer Behörde"),
    ]:
        with pytest.raises(Refusal, match=cause):
            invited(world, **fields)


def test_a_contract_member_keeps_their_side_and_cannot_audit(world):
    for person, fields, cause in [
        (world.bau, {"is_revision": True}, "nicht Revision werden"),
        (world.bau, {"firma": world.firma}, "Seite nicht wechseln"),
        (world.an, {"firma": None}, "Seite nicht wechseln"),
        (world.an, {"firma": world.other_contractor().firma}, "Seite nicht wechseln"),
    ]:
        with pytest.raises(Refusal, match=cause):
            change(world, person, **fields)


def test_only_someone_who_never_acted_in_a_contract_changes_sides(world):
    person = world.user("Ehemalig")
    change(world, person, firma=world.firma)
    assert person.is_contractor and "arbeitet für Musterbau GmbH" in last_entry(person).text
    journal.record(person, world.vertrag, "Unterzeichnet.")
    with pytest.raises(Refusal, match="Seite nicht wechseln"):
        change(world, person, firma=None)


def test_the_last_administrator_stays_until_another_can_log_in(world):
    successor, _ = invited(world, is_verwaltung=True)
    with pytest.raises(Refusal, match="letzte Person"):
        users.set_active(world.verwaltung, world.verwaltung, False)
    with pytest.raises(Refusal, match="letzte Person"):
        change(world, world.verwaltung, is_verwaltung=False)
    passwords.set_password(successor, NEW["password"])
    change(world, world.verwaltung, is_verwaltung=False)
    assert not world.verwaltung.is_verwaltung


def test_an_administrator_who_was_just_deactivated_changes_nothing(world):
    second = world.user("Zweite", is_verwaltung=True)
    users.set_active(second, world.verwaltung, False)
    with pytest.raises(PermissionDenied):
        invited(world)


def test_deactivating_ends_sessions_and_links_for_good_and_keeps_the_record(world, client_of):
    admin, early, late = client_of(world.verwaltung), client_of(world.bau), client_of(world.bau)
    link, entry = links.for_password(world.bau), journal.record(world.bau, world.vertrag, "Unterzeichnet.")
    admin.post(url("user-deactivate", world.bau.pk))
    assert not is_in(early) and log_in(world.bau.email).status_code == 200
    assert admin.post(url("user-link", world.bau.pk)).status_code == 409
    admin.post(url("user-reactivate", world.bau.pk))
    assert not is_in(late) and Client().get(link).status_code == 404
    assert log_in(world.bau.email).status_code == 302
    assert Entry.objects.get(pk=entry.pk).user == world.bau and world.bau.mitgliedschaften.exists()

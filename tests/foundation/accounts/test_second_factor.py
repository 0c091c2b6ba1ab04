import re
from base64 import b32decode
from datetime import timedelta

import pytest
from django.db.models import F
from django.test import Client
from django.urls import reverse

from foundation.accounts import identity, links
from foundation.accounts.models import Attempts, RecoveryCode
from foundation.accounts.services import authority, second_factor
from foundation.documents import store
from foundation.errors import Refusal
from tests.foundation.accounts.helpers import (
    NEW,
    code,
    is_in,
    last_entry,
    later,
    log_in,
    mails,
    url,
    with_app,
)
from tests.world import PASSWORD


@pytest.fixture(autouse=True)
def _the_clock_stands_still(monkeypatch):
    later(monkeypatch, seconds=0)


@pytest.fixture
def signing(world, rf):
    request = rf.post("/")
    request.user = world.bau
    return request


def entered(user, text):
    client = Client()
    log_in(user.email, client=client)
    client.post(url("code"), {"code": text})
    return client


def test_setting_up_needs_the_password_and_a_code_and_shows_recovery_codes_once(world, client_of):
    client = client_of(world.bau)
    key = b32decode(client.get(url("second-factor")).context["key"].replace(" ", "")).hex()
    form = {"current": PASSWORD, "code": code(key=key)}
    for wrong in ({"current": "falsch"}, {"code": code(5, key)}):
        assert "stimmt nicht" in client.post(url("second-factor"), form | wrong).text
        assert not second_factor.is_set_up(world.bau)
    codes = client.post(url("second-factor"), form, follow=True).context["new_codes"]
    assert len(set(codes)) == 10 and codes[0] not in client.get(url("konto")).text
    assert all(re.fullmatch("[0-9a-f]{64}", row.sha256) for row in RecoveryCode.objects.all())


@pytest.mark.parametrize("gate", ["code", "second-factor"])
def test_until_verified_pages_and_files_are_closed(world, client, gate):
    document = store.save(world.bau, world.vertrag, "plan.txt", b"Plan", "anlage")
    if gate == "code":
        with_app(world.an)
    else:
        authority.update_behoerde(world.verwaltung, requires_second_factor=True)
    log_in(world.an.email, client=client)
    closed = [
        url(name) for name in {"code", "second-factor", "second-factor-remove", "change-email"} - {gate}
    ]
    for path in ["/", document.get_absolute_url(), reverse("overview", args=[world.vertrag.pk]), *closed]:
        assert client.get(path).url == client.post(path).url == f"{url(gate)}?next={path}"
    assert client.get(url(gate)).status_code == 200
    assert not client.get(url("impressum")).context["user"].is_authenticated
    client.post(url("logout"))
    assert client.get("/").url.startswith(f"{url('login')}?")


@pytest.mark.parametrize(("wanted", "reached"), [("/konto/", "/konto/"), ("//example.org", "/"), ("x", "/")])
def test_the_code_leads_on_only_to_our_own_pages(world, client_of, wanted, reached):
    with_app(world.bau)
    assert client_of(world.bau).post(f"{url('code')}?next={wanted}", {"code": code(1)}).url == reached


def test_only_an_unused_current_code_opens(world):
    with_app(world.bau)
    tries = [code(), code(4), PASSWORD, code(1), code(1)]
    assert [is_in(entered(world.bau, text)) for text in tries] == [False, False, False, True, False]


def test_a_recovery_code_opens_its_own_account_once(world):
    first = with_app(world.bau)[0]
    with_app(world.an)
    assert not is_in(entered(world.an, first))
    assert is_in(entered(world.bau, first.lower().replace("-", " ")))
    assert "Wiederherstellungscode benutzt" in last_entry(world.bau).text
    assert not is_in(entered(world.bau, first))


def test_new_recovery_codes_replace_the_old(world):
    old = with_app(world.bau)
    page = entered(world.bau, code(1)).post(url("recovery-codes"), {"current": PASSWORD}, follow=True)
    assert not is_in(entered(world.bau, old[0]))
    assert is_in(entered(world.bau, page.context["new_codes"][0]))


def test_a_password_link_does_not_replace_the_code(world, client):
    with_app(world.bau)
    client.post(links.for_password(world.bau), NEW)
    assert client.get("/").url.startswith(url("code"))


def test_logging_in_again_gives_no_new_guesses(world):
    with_app(world.bau)
    for _ in range(5):
        entered(world.bau, "falsch")
    assert not is_in(entered(world.bau, code(1)))


def test_an_administrator_resets_it_and_the_owner_is_told(world, client_of):
    with_app(world.bau)
    lost_phone = entered(world.bau, code(1))
    client_of(world.verwaltung).post(url("user-second-factor", world.bau.pk), {"current": PASSWORD})
    assert not is_in(lost_phone) and not RecoveryCode.objects.exists()
    assert mails()[-1].to == [world.bau.email] and last_entry(world.bau).user == world.verwaltung
    assert is_in(entered(world.bau, ""))


def test_where_it_is_required_removing_the_app_leads_to_a_new_one(world):
    authority.update_behoerde(world.verwaltung, requires_second_factor=True)
    with_app(world.bau)
    client = entered(world.bau, code(1))
    client.post(url("second-factor-remove"), {"current": PASSWORD})
    assert client.get("/").url.startswith(url("second-factor"))


def test_a_signature_takes_the_password_or_a_fresh_code(world, signing):
    recovery = with_app(world.bau)[0]
    identity.confirm(signing, PASSWORD)
    identity.confirm(signing, code(1))
    for secret in (code(1), recovery, ""):
        with pytest.raises(Refusal, match="stimmt nicht"):
            identity.confirm(signing, secret)


def test_five_wrong_confirmations_in_a_row_pause_signing(signing):
    def fail(times):
        for _ in range(times):
            with pytest.raises(Refusal, match="stimmt nicht"):
                identity.confirm(signing, "falsch")

    fail(4)
    identity.confirm(signing, PASSWORD)
    fail(5)
    with pytest.raises(Refusal, match="Zu viele Fehlversuche"):
        identity.confirm(signing, PASSWORD)
    Attempts.objects.update(last_at=F("last_at") - timedelta(minutes=15))
    identity.confirm(signing, PASSWORD)

from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db.models import F
from django.urls import reverse

from foundation.accounts import jobs, links, lockout
from foundation.documents import queue
from tests.foundation.accounts.helpers import NEW, is_in, later, log_in, url
from tests.world import PASSWORD

OFFICE, ELSEWHERE = "192.0.2.1", "198.51.100.7"


def via_proxy(email, password, forwarded):
    return log_in(email, password, headers={"X-Forwarded-For": forwarded})


def lock_out(email):
    assert [log_in(email, "falsch").status_code for _ in range(5)] == [200, 200, 200, 200, 429]


def test_login_and_logout(world, client):
    assert log_in(f" {world.bau.email.upper()} ", client=client).url == "/"
    assert client.get(url("logout")).status_code == 405 and is_in(client)
    assert client.post(url("logout"))["Clear-Site-Data"] == '"cache"'
    assert not is_in(client)


@pytest.mark.parametrize(("wanted", "reached"), [("/konto/", "/konto/"), ("//example.org/", "/")])
def test_login_returns_only_to_our_own_pages(world, client, wanted, reached):
    form = {"username": world.bau.email, "password": PASSWORD}
    assert client.post(f"{url('login')}?next={wanted}", form).url == reached


def test_five_failures_lock_the_account_for_a_quarter_of_an_hour(world):
    lock_out(world.bau.email)
    page = log_in(world.bau.email.upper())
    assert page.status_code == 429 and "Bitte warten Sie 15 Minuten" in page.text
    assert "falsch" not in AccessAttempt.objects.get().post_data
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert log_in(world.bau.email).status_code == 302


def test_an_unknown_address_is_locked_alike_and_then_forgotten(db):
    lock_out("niemand@example.org")
    jobs.forget_old_logins()
    assert AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16)) == 1
    jobs.forget_old_logins()
    assert not AccessAttempt.objects.exists()


def test_a_new_password_lifts_the_lock(world, client):
    lock_out(world.bau.email)
    client.post(links.for_password(world.bau), NEW)
    assert log_in(world.bau.email, NEW["password"]).status_code == 302


def test_behind_a_proxy_a_forged_header_neither_evades_the_lock_nor_locks_others(world, settings):
    settings.TRUSTED_PROXIES = 1
    for number in range(5):
        via_proxy(world.bau.email, "falsch", f"203.0.113.{number}, {OFFICE}, {ELSEWHERE}")
    assert via_proxy(world.bau.email, PASSWORD, f"203.0.113.99, {ELSEWHERE}").status_code == 429
    assert via_proxy(world.bau.email, PASSWORD, OFFICE).status_code == 302
    assert via_proxy(world.an.email, PASSWORD, ELSEWHERE).status_code == 302
    assert via_proxy(world.bau.email, PASSWORD, ELSEWHERE).status_code == 429


@pytest.mark.parametrize(
    ("proxies", "header", "address"),
    [
        (0, OFFICE, "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "kein Ort", "127.0.0.1"),
        (2, f"203.0.113.1, {OFFICE}, {ELSEWHERE}", OFFICE),
        (2, OFFICE, "127.0.0.1"),
        (1, "2001:db8:1:2:3:4:5:6", "2001:db8:1:2::"),
        (1, f"::ffff:{OFFICE}", OFFICE),
    ],
)
def test_the_client_is_whom_the_outermost_trusted_proxy_saw(rf, settings, proxies, header, address):
    settings.TRUSTED_PROXIES = proxies
    assert lockout.client_address(rf.get("/", headers={"X-Forwarded-For": header})) == address


def test_use_keeps_a_session_and_idleness_ends_it(world, client, monkeypatch):
    log_in(world.bau.email, client=client)
    for _ in range(2):
        later(monkeypatch, minutes=50)
        assert is_in(client)
    later(monkeypatch, minutes=61)
    assert "länger nicht aktiv" in client.get(url("konto"), follow=True).text
    assert not is_in(client)


def test_a_progress_bar_keeps_no_session_alive(world, client, monkeypatch):
    path = reverse("documents:job", args=[queue.enqueue(world.bau, world.vertrag, "probe", "Probe").pk])
    log_in(world.bau.email, client=client)
    later(monkeypatch, minutes=50)
    assert client.get(path, headers={"HX-Request": "true"}).status_code == 200
    later(monkeypatch, minutes=11)
    answer = client.get(path, headers={"HX-Request": "true"})
    assert answer.status_code == 286 and "nicht mehr angemeldet" in answer.text


def test_pages_are_private_and_allow_no_inline_script(world, client_of):
    client = client_of(world.verwaltung)
    page = client.get(url("users"))
    assert page["Cache-Control"] == "private, no-cache"
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert "unsafe" not in page["Content-Security-Policy"]
    assert client.get(url("users"), {"export": "xlsx"})["Cache-Control"] == "private, no-store"

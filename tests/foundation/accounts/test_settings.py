"""The real settings, which the suite's own replace in part."""

import os
import runpy
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from foundation.errors import Refusal
from stoffpreis.settings import environment, security

HTTPS = "https://stoffpreis.example.org"


@pytest.fixture
def load(monkeypatch, tmp_path):
    monkeypatch.setattr(environment, "DATA_DIR", tmp_path)

    def load(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"STOFFPREIS_{name}", value)
        return runpy.run_path(security.__file__)

    return load


def test_nothing_configured_gives_plain_http_argon2_and_no_debug(load):
    loaded = load()
    off = [
        "DEBUG",
        "SECURE_SSL_REDIRECT",
        "SESSION_COOKIE_SECURE",
        "SECURE_PROXY_SSL_HEADER",
        "TRUSTED_PROXIES",
    ]
    assert not any(loaded[name] for name in off)
    assert loaded["PASSWORD_HASHERS"] == ["django.contrib.auth.hashers.Argon2PasswordHasher"]


def test_starts_at_the_same_moment_share_one_private_key(load, tmp_path):
    with ThreadPoolExecutor(8) as pool:
        keys = set(pool.map(lambda _: security._stored_key(tmp_path), range(8)))
    assert keys == {load()["SECRET_KEY"]} and keys != {security.SECRET_KEY}
    assert [(path.name, path.stat().st_mode & 0o777) for path in tmp_path.iterdir()] == [
        ("secret.key", 0o600)
    ]


def test_a_key_from_the_environment_is_not_stored(load, tmp_path):
    assert load(SECRET_KEY="$abcdefghi" * 5)["SECRET_KEY"] == "$abcdefghi" * 5
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SECRET_KEY", "kurz"),
        ("URL", "example.org"),
        ("URL", f"{HTTPS}/amt"),
        ("PROXIES", "-1"),
        ("IDLE_MINUTES", "0"),
    ],
)
def test_a_bad_value_is_refused_by_name(load, name, value):
    with pytest.raises(Refusal, match=f"STOFFPREIS_{name}"):
        load(**{name: value})


def test_an_https_address_redirects_all_but_the_health_check(load, settings, client, db):
    for name, value in load(URL=HTTPS).items():
        if name.startswith(("SECURE_", "CSRF_", "ALLOWED_")):
            setattr(settings, name, value)
    assert client.get("/anmelden/", headers={"Host": "127.0.0.1:8000"}).url == f"{HTTPS}/anmelden/"
    assert client.get("/health/", headers={"Host": "127.0.0.1:8000"}).status_code != 301
    page = client.get("/anmelden/", headers={"Host": "stoffpreis.example.org", "X-Forwarded-Proto": "https"})
    assert page.cookies["csrftoken"]["secure"] and "max-age=31536000" in page["Strict-Transport-Security"]
    assert (
        client.get("/anmelden/", headers={"Host": "example.com", "X-Forwarded-Proto": "https"}).status_code
        == 400
    )


def test_the_deployment_check_is_clean_with_an_https_address(tmp_path, pytestconfig):
    variables = {
        "DJANGO_SETTINGS_MODULE": "stoffpreis.settings",
        "STOFFPREIS_URL": HTTPS,
        "STOFFPREIS_DATA": str(tmp_path),
    }
    variables["DJANGO_ALLOW_ASYNC_UNSAFE"] = ""
    command = [sys.executable, pytestconfig.rootpath / "manage.py", "check", "--deploy"]
    done = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr

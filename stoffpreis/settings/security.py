"""Keys, logins and the headers that protect a browser."""

import os
import re
import secrets
import tempfile
from contextlib import suppress
from datetime import timedelta
from pathlib import Path

from foundation.errors import Refusal
from stoffpreis.settings.environment import DATA_DIR, text, whole_number


def _stored_key(folder: Path) -> str:
    """Of several processes that start at once, one links its finished file into place, and all read that."""
    path = folder / "secret.key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.fsync(draft.fileno())
            os.link(draft.name, path)
    return path.read_text().strip()


DEBUG = False
SECRET_KEY = text("STOFFPREIS_SECRET_KEY") or _stored_key(DATA_DIR)
if len(SECRET_KEY) < 50 or len(set(SECRET_KEY)) < 5:
    raise Refusal(
        f"STOFFPREIS_SECRET_KEY oder {DATA_DIR / 'secret.key'}: Nötig sind mindestens 50 zufällige Zeichen."
    )

BASE_URL = text("STOFFPREIS_URL", "http://127.0.0.1:8000").rstrip("/").lower()
_url = re.fullmatch(
    r"(?P<scheme>https?)://(?P<site>(?P<host>[a-z0-9.-]+|\[[0-9a-f:]+\])(:[0-9]+)?)", BASE_URL
)
if not _url:
    raise Refusal(
        f"STOFFPREIS_URL: „{BASE_URL}“ ist keine Adresse ohne Pfad wie https://stoffpreis.example.org."
    )
_https = _url["scheme"] == "https"

ALLOWED_HOSTS = [_url["host"], "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [BASE_URL]
# The application speaks plain HTTP itself, so an https address means that a proxy stands before it.
TRUSTED_PROXIES = whole_number("STOFFPREIS_PROXIES", int(_https), 0)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _https else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _https
SECURE_SSL_HOST = _url["site"]
SECURE_REDIRECT_EXEMPT = [r"^health/?$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _https else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _https

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "foundation.accounts.middleware.PrivateCacheMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "foundation.accounts.middleware.IdleMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "foundation.accounts.middleware.SecondFactorMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "foundation.web.middleware.RefusalMiddleware",
    "axes.middleware.AxesMiddleware",
]

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {
        "NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator",
        "OPTIONS": {"user_attributes": ["name", "email"]},
    },
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]
LOGIN_URL = "accounts:login"
LOGIN_REDIRECT_URL = "start"

IDLE_TIME = timedelta(minutes=whole_number("STOFFPREIS_IDLE_MINUTES", 60, 5))
# The row outlives the time-out by a day, so that the login page can say why it appears.
SESSION_COOKIE_AGE = int((IDLE_TIME + timedelta(days=1)).total_seconds())
SESSION_EXPIRE_AT_BROWSER_CLOSE = True

LOCKOUT_FAILURES = AXES_FAILURE_LIMIT = 5
LOCKOUT_TIME = AXES_COOLOFF_TIME = timedelta(minutes=15)
# The pair: a whole office shares one address, and a stranger must not lock an account for its owner.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "foundation.accounts.lockout.client_address"
AXES_USERNAME_CALLABLE = "foundation.accounts.lockout.username"
AXES_LOCKOUT_CALLABLE = "foundation.accounts.lockout.page"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_VERBOSE = False

OTP_TOTP_ISSUER = "Stoffpreis"
OTP_TOTP_THROTTLE_FACTOR = 0  # foundation.accounts.identity counts wrong codes and passwords together.

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

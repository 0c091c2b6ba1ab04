"""Database, document store, job queue, mail and logs."""

import sys
from typing import Any

from environ import Env

from foundation.errors import Refusal
from stoffpreis.settings.environment import DATA_DIR, service_url, text, whole_number

DOCUMENTS_DIR = DATA_DIR / "documents"
SEAL_DIR = DATA_DIR / "seal"
# What running processes leave for each other. None of it needs a backup.
RUN_DIR = DATA_DIR / "run"

_database: dict[str, Any]
if _url := service_url("DATABASE_URL", "postgres://BENUTZER:PASSWORT@HOST/NAME", "postgres", "postgresql"):
    _database = Env.db_url_config(_url) | {"CONN_HEALTH_CHECKS": True}
    _database.setdefault("CONN_MAX_AGE", 60)
    _database["OPTIONS"] = {"connect_timeout": 5} | _database.get("OPTIONS", {})
    if not _database.get("NAME"):
        raise Refusal("DATABASE_URL: Am Ende der Adresse fehlt der Name der Datenbank.")
else:
    _database = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "stoffpreis.sqlite3",
        "OPTIONS": {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL",
        },
    }
DATABASES = {"default": _database}

WEB_PROCESSES = whole_number("STOFFPREIS_WEB_PROCESSES", 2)
WORKER_PROCESSES = whole_number("STOFFPREIS_WORKER_PROCESSES", 2)
# A running job shows life this often; the sweep's other times are multiples of it.
JOB_PULSE_SECONDS = whole_number("STOFFPREIS_JOB_PULSE", 5)

CELERY_BROKER_URL = service_url("REDIS_URL", "redis://HOST:6379/0", "redis", "rediss") or "filesystem://"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {}
if CELERY_BROKER_URL == "filesystem://":
    (RUN_DIR / "queue").mkdir(parents=True, exist_ok=True)
    CELERY_BROKER_TRANSPORT = "foundation.documents.broker:FolderTransport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {
        "data_folder_in": str(RUN_DIR / "queue"),
        "data_folder_out": str(RUN_DIR / "queue"),
        "control_folder": str(RUN_DIR / "routes"),
        "polling_interval": 0.2,
    }
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = "stoffpreis"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 600_000  # KiB; a large PDF's memory goes back afterwards

_mail_url = service_url("EMAIL_URL", "smtp+tls://BENUTZER:PASSWORT@HOST:587", "smtp", "smtp+tls", "smtp+ssl")
if _mail_url:
    _mail = Env.email_url_config(_mail_url)
    EMAIL_HOST, EMAIL_PORT = _mail["EMAIL_HOST"], _mail["EMAIL_PORT"]
    EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _mail["EMAIL_HOST_USER"], _mail["EMAIL_HOST_PASSWORD"]
    EMAIL_USE_TLS, EMAIL_USE_SSL = _mail_url.startswith("smtp+tls"), _mail_url.startswith("smtp+ssl")
    EMAIL_PORT = EMAIL_PORT or (587 if EMAIL_USE_TLS else 465 if EMAIL_USE_SSL else 25)
    EMAIL_TIMEOUT = 20
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = DATA_DIR / "mail"
DEFAULT_FROM_EMAIL = text("EMAIL_FROM", "Stoffpreis <stoffpreis@localhost>")

_level = text("STOFFPREIS_LOG_LEVEL", "WARNING").upper()
if _level not in ("DEBUG", "INFO", "WARNING", "ERROR"):
    raise Refusal(f"STOFFPREIS_LOG_LEVEL: „{_level}“ ist keine Stufe. Möglich: DEBUG, INFO, WARNING, ERROR.")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "stoffpreis.operations.logs.JsonFormatter"},
        "text": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
    },
    "handlers": {
        "console": {"class": "logging.StreamHandler", "formatter": "text" if sys.stderr.isatty() else "json"}
    },
    "root": {"handlers": ["console"], "level": "ERROR"},
    "loggers": {
        **{name: {"level": _level} for name in ("stoffpreis", "billing", "contracts", "foundation")},
        **{name: {"level": "WARNING"} for name in ("axes", "django.security")},
        # Without this, every refused path would be logged, one-time links among them.
        "django": {"level": "ERROR", "handlers": []},
        "gunicorn.error": {"level": "WARNING", "handlers": [], "propagate": True},
        "gunicorn.access": {"level": "WARNING", "handlers": []},
    },
}

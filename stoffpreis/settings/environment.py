"""Where this installation keeps its state."""

import os
from urllib.parse import urlsplit

import environ

from foundation.errors import Refusal
from foundation.places import data_dir
from foundation.terminal import cause_of

env = environ.Env()

DATA_DIR = data_dir()
try:
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
except OSError as error:
    raise Refusal(f"Datenordner {DATA_DIR} (STOFFPREIS_DATA): {cause_of(error)}") from error
if not os.access(DATA_DIR, os.R_OK | os.W_OK | os.X_OK):
    raise Refusal(f"Datenordner {DATA_DIR} (STOFFPREIS_DATA): Die Berechtigung zum Schreiben fehlt.")


def whole_number(name: str, default: int) -> int:
    text = env.str(name, "") or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise Refusal(f"{name}: „{text}“ ist keine ganze Zahl über null.")
    return int(text)


def service_url(name: str, example: str, *schemes: str) -> str:
    """An address from the environment, or "". It may hold a password, so no message repeats it."""
    url = os.environ.get(name, "").strip()
    try:
        parts = urlsplit(url)
        sound = not url or (parts.scheme in schemes and "://" in url and parts.port != 0)
    except ValueError:
        sound = False
    if not sound:
        raise Refusal(f"{name}: Die Adresse ist nicht lesbar. Erwartet wird die Form {example}.")
    return url

"""Where this installation keeps its state."""

import os
import re
from urllib.parse import urlsplit

from foundation.errors import Refusal
from foundation.places import data_dir
from foundation.terminal import cause_of

_ON, _OFF = ("on", "1", "true", "yes"), ("off", "0", "false", "no")

DATA_DIR = data_dir()
try:
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
except OSError as error:
    raise Refusal(f"Datenordner {DATA_DIR} (STOFFPREIS_DATA): {cause_of(error)}") from error
if not os.access(DATA_DIR, os.R_OK | os.W_OK | os.X_OK):
    raise Refusal(f"Datenordner {DATA_DIR} (STOFFPREIS_DATA): Die Berechtigung zum Schreiben fehlt.")


def text(name: str, default: str = "") -> str:
    """Read without django-environ, which takes a leading $ for the name of another variable."""
    return os.environ.get(name, "").strip() or default


def whole_number(name: str, default: int, least: int = 1) -> int:
    given = text(name, str(default))
    if not re.fullmatch(r"[0-9]{1,5}", given) or int(given) < least:
        raise Refusal(f"{name}: „{given}“ ist keine ganze Zahl von {least} bis 99999.")
    return int(given)


def switch(name: str) -> bool:
    given = text(name, "off")
    if given.lower() not in _ON + _OFF:
        raise Refusal(f"{name}: „{given}“ ist unbekannt. Möglich: on, off.")
    return given.lower() in _ON


def service_url(name: str, example: str, *schemes: str) -> str:
    """An address from the environment, or "". It may hold a password, so no message repeats it."""
    url = text(name)
    try:
        parts = urlsplit(url)
        sound = not url or (parts.scheme in schemes and "://" in url and parts.port != 0)
    except ValueError:
        sound = False
    if not sound:
        raise Refusal(f"{name}: Die Adresse ist nicht lesbar. Erwartet wird die Form {example}.")
    return url

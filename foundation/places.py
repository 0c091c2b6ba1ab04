"""Where an installation's files lie. Nothing is created here."""

import os
from pathlib import Path

CODE_DIR = Path(__file__).resolve().parents[1]
_IN_PACKAGE = CODE_DIR / "stoffpreis"

# A wheel carries templates and styles inside the package, a checkout beside it.
IS_CHECKOUT = not (_IN_PACKAGE / "templates").is_dir()
ASSETS_DIR = CODE_DIR if IS_CHECKOUT else _IN_PACKAGE


def data_dir() -> Path:
    default = CODE_DIR / "data" if IS_CHECKOUT else Path.home() / ".local/share/stoffpreis"
    return Path(os.environ.get("STOFFPREIS_DATA") or default).resolve()

"""Where this installation keeps its state."""

from pathlib import Path

import environ

env = environ.Env()

PACKAGE_DIR = Path(__file__).resolve().parents[1]
# A wheel carries templates and styles inside the package, a checkout beside it.
IS_CHECKOUT = not (PACKAGE_DIR / "templates").is_dir()
ASSETS_DIR = PACKAGE_DIR.parent if IS_CHECKOUT else PACKAGE_DIR

_default = PACKAGE_DIR.parent / "data" if IS_CHECKOUT else Path.home() / ".local/share/stoffpreis"
DATA_DIR = Path(env.str("STOFFPREIS_DATA", "") or _default).resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

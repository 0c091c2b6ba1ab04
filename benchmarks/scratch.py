"""Scratch installations on SQLite. Each call into one is a process of its own, so none sees another's memory."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SIZES = {"small": 500, "large": 5000}
"""Positions; all else in the contract is in proportion."""
_OURS = ("STOFFPREIS_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_", "PRICE_FETCH")


def call(data: Path, function: str, *arguments: Any, **settings: str) -> Any:
    """Run `module:function` of `benchmarks.inside` on that data folder. Arguments and result are JSON."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(_OURS)}
    environment |= {"STOFFPREIS_DATA": str(data), "DJANGO_SETTINGS_MODULE": "stoffpreis.settings"} | settings
    line = [sys.executable, "-m", "benchmarks.scratch", function, json.dumps(arguments)]
    return json.loads(subprocess.check_output(line, env=environment, cwd=ROOT))


@contextmanager
def workspace(kept: Path | None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="stoffpreis-benchmark-") as folder:
        yield kept.resolve() if kept else Path(folder)


def generated(data: Path, function: str, *arguments: Any) -> Path:
    """The data folder, filled by that function unless an earlier run has done so."""
    marker = data / "generated"
    if not marker.exists():
        if data.exists():
            sys.exit(f"{data} is not completely generated. Please delete it.")
        print(f"Generating {data.name} …", file=sys.stderr, flush=True)
        marker.write_text(json.dumps(call(data, function, *arguments)))
    return data


def contract(folder: Path, size: str) -> Path:
    """The small or the large contract, each in an installation of its own."""
    return generated(folder / size, "contract:install", SIZES[size])


def main(run: Callable[[Path, list[str]], bool], description: str | None, words: str) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the generated data for other runs")
    parser.add_argument("words", nargs="*", help=words)
    options = parser.parse_args()
    with workspace(options.keep) as folder:
        sys.exit(not run(folder, options.words))


if __name__ == "__main__":
    import django

    django.setup()
    print(json.dumps(resolve_name(f"benchmarks.inside.{sys.argv[1]}")(*json.loads(sys.argv[2]))))

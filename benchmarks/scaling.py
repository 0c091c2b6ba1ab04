"""Imports, an invoice's calculation and the Prüfakte at two sizes: python -m benchmarks.scaling"""

import shutil
from pathlib import Path

from benchmarks import scratch

GOAL = 12
IMPORTS = {"lv": "LV import", "monatsmeldung": "Monatsmeldung import", "x31": "X31 import"}
ON_THE_CONTRACT = {"invoice": "Invoice calculation", "pruefakte": "Prüfakte"}


def _measure(folder: Path, name: str, size: str) -> dict[str, float]:
    """An import goes into a new installation, after a tiny one has loaded the code and the templates."""
    if name in ON_THE_CONTRACT:
        return scratch.call(scratch.contract(folder, size), "work:measure", name, scratch.SIZES[size], False)
    with scratch.workspace(None) as own:
        data = shutil.copytree(scratch.generated(folder / "empty", "work:migrate"), own / "data")
        return scratch.call(data, "work:measure", name, scratch.SIZES[size], True)


def run(folder: Path, words: list[str]) -> bool:
    data = scratch.contract(folder, "large")
    print(f"Small and large, and their ratio (goal: at most {GOAL})")
    print(f"{'':22}{'rows':>14}{'processor seconds':>22}{'MB of added memory':>22}  peak MB  write lock")
    for name, title in (IMPORTS | ON_THE_CONTRACT).items():
        if words and name not in words:
            continue
        small, large = (_measure(folder, name, size) for size in scratch.SIZES)
        time, memory = (
            f"{small[key]:8.{places}f}{large[key]:8.{places}f}{large[key] / small[key]:6.1f}"
            for key, places in (("seconds", 2), ("growth", 0))
        )
        rows = f"{small['rows']:7}{large['rows']:7}"
        print(f"{title:22}{rows}{time}{memory}{large['peak']:9.0f}{large['locked']:10.1f} s", flush=True)
    count, size = scratch.call(data, "work:stored_statements")
    whole = (data / "stoffpreis.sqlite3").stat().st_size
    print(
        f"The large contract's database has {whole / 1e6:.0f} MB, {size / 1e6:.0f} MB in {count} statements."
    )
    return True


if __name__ == "__main__":
    scratch.main(run, __doc__, f"only these: {', '.join(IMPORTS | ON_THE_CONTRACT)}")

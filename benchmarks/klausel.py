"""The clause against headless LibreOffice Calc. Run `.venv/bin/python -m benchmarks.klausel`."""

import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from billing.gleitung.klausel import compute, load_case
from billing.gleitung.klausel.workbook import workbook
from foundation.months import Month
from tests.billing.gleitung.klausel.libreoffice import SOFFICE, recalculate, without_results

MANAGE = Path(__file__).parent.parent / "manage.py"
RUNS = 3
# Comma-separated UTF-8 with unformatted values; only the first sheet, which has the totals.
CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,false,false"


def large_case(entries: int = 500, months: int = 36) -> dict[str, Any]:
    """One row for every entry and month, so that no two rows share a price."""
    chance = random.Random(225)

    def number(lowest: int, highest: int, places: int) -> str:
        return f"{chance.uniform(lowest, highest):.{places}f}"

    calendar = [Month(2022, 1).plus(step).iso for step in range(months + 2)]
    keys = [f"01.{index:04}" for index in range(entries)]
    return {
        "format": 1,
        "rechnung": "abschlag",
        "klausel": {"art": "225", "versand": calendar[0], "eroeffnung": calendar[1]},
        "positionen": [
            {"oz": oz, "auftragssumme": "90000.00", "abrechnungssumme": "90000.00"} for oz in keys
        ],
        "verzeichnis": [
            {"id": oz, "oz": oz, "stoff": "Stoff", "reihe": f"R{index % 20}"}
            | {"basiswert_1": number(50, 900, 2), "faktor": number(1, 3, 3), "limit": number(1500, 3000, 3)}
            for index, oz in enumerate(keys)
        ],
        "reihen": {
            f"R{index}": {month: number(100 + step, 110 + step, 1) for step, month in enumerate(calendar)}
            for index in range(20)
        },
        "leistungen": [
            {"eintrag": oz, "monat": month, "menge": number(1, 50, 3)}
            for month in calendar[2:]
            for oz in keys
        ],
    }


def fastest(work: Callable[[], Any], runs: int = RUNS) -> tuple[float, Any]:
    times = []
    for _ in range(runs):
        outcome = None
        start = time.perf_counter()
        outcome = work()
        times.append(time.perf_counter() - start)
    return min(times), outcome


def spreadsheet(folder: Path, content: bytes) -> tuple[float, str]:
    """The first start, which builds the profile, is not timed."""
    file = folder / "case.xlsx"
    file.write_bytes(without_results(content))
    recalculate(folder, [file], CSV)
    seconds, output = fastest(lambda: recalculate(folder, [file], CSV))
    totals = dict(csv.reader((output / "case.csv").read_text(encoding="utf-8").splitlines()))
    return seconds, f"{float(totals['Erstattung']):.2f}"


def command(folder: Path, raw: bytes) -> tuple[float, str]:
    (folder / "case.json").write_bytes(raw)
    arguments = [sys.executable, str(MANAGE), "gleitung", str(folder / "case.json"), "--json"]
    environment = os.environ | {"STOFFPREIS_DATA": str(folder / "data")}
    seconds, output = fastest(lambda: subprocess.check_output(arguments, env=environment))
    return seconds, json.loads(output)["erstattung"]


def main() -> None:
    if SOFFICE is None:
        sys.exit("LibreOffice (soffice) is not installed.")
    raw = json.dumps(large_case()).encode()
    whole, erstattung = fastest(lambda: str(compute(load_case(raw)).erstattung))
    case = load_case(raw)
    arithmetic, _ = fastest(lambda: compute(case))
    export, content = fastest(lambda: workbook(case), runs=1)
    with tempfile.TemporaryDirectory() as folder:
        calc, theirs = spreadsheet(Path(folder), content)
        print(f"{len(case.leistungen):,} rows, Erstattung {erstattung}, fastest of {RUNS} runs")
        print(f"Writing the workbook (one run)   {export:6.3f} s")
        print(f"LibreOffice, whole command       {calc:6.3f} s")
        print(f"Computing, in-process            {arithmetic:6.3f} s  {calc / arithmetic:5.1f} times as fast")
        print(f"Reading and computing            {whole:6.3f} s  {calc / whole:5.1f} times as fast (goal 20)")
        seconds, printed = command(Path(folder), raw)
        print(
            f"stoffpreis gleitung --json       {seconds:6.3f} s  {calc / seconds:5.1f} times as fast (goal 3)"
        )
    if not erstattung == theirs == printed:
        sys.exit(f"The results differ: LibreOffice has {theirs}, the command {printed}.")


if __name__ == "__main__":
    main()

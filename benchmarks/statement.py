"""A sealed statement against its lines as one plain WeasyPrint table. Run `python -m benchmarks.statement`.

Each is made in a process of its own. `--clause-rows 18000 --lines 5000` gives the largest contract's statement.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from datetime import date
from decimal import Decimal
from html import escape
from pathlib import Path
from typing import Any

from billing.rechnung.berechnung.model import Inputs
from billing.rechnung.berechnung.settle import settle
from billing.rechnung.berechnung.statement import Head, Line, Statement, encode
from contracts.vertrag.lv.leistung import Part
from contracts.vertrag.lv.model import Lv, LvPosition
from foundation.german import euro, number
from foundation.money import cents

MONTHS = 36


def invented_statement(lines: int, clause_rows: int) -> Statement:
    from benchmarks.klausel import large_case

    rows = []
    for n in range(lines):
        oz, text = (
            f"{n // 100 + 1:02}.{n % 100 * 10 + 10:04}",
            f"Beton C30/37 für Bauteil {n} liefern und einbauen",
        )
        menge, ep = Decimal(n * 7919 % 900_000 + 1) / 1000, Decimal(n * 104_729 % 50_000 + 100) / 100
        source = f"Aufmaßblatt Nr. {n // 20 + 1}, {n // 20 + 200}"
        figures = {"gefordert": menge, "mengenbuch": menge, "geprueft": menge, "betrag": cents(menge * ep)}
        rows.append(Line(n, oz, text, "m³", ep, "Hauptauftrag", nachweise=source, **figures))
    lv = Lv(tuple(LvPosition(r.oz, r.kurztext, r.geprueft, r.einheit, r.ep) for r in rows))
    inputs = Inputs((Part("Hauptauftrag", lv),), {row.oz: row.geprueft for row in rows})
    head = Head("V-1", "Musterbau GmbH", "abschlag", "1", date(2026, 1, 31))
    case = large_case(clause_rows // MONTHS, MONTHS) if clause_rows else None
    return Statement(1, head, settle(inputs), inputs, zeilen=tuple(rows), gleitung=case)


def plain(statement: Statement) -> bytes:
    from weasyprint import HTML

    rows = "".join(
        f"<tr><td>{line.oz}</td><td>{escape(line.kurztext)}<br>{line.nachweise}</td>"
        f"<td>{number(line.geprueft, 3)} {line.einheit}</td><td>{euro(line.ep)}</td><td>{euro(line.betrag)}</td></tr>"
        for line in statement.zeilen
    )
    style = "body { font: 8.5pt sans-serif } table { width: 100% }"
    return HTML(string=f"<style>{style}</style><table>{rows}</table>").write_pdf()


def ours(statement: Statement) -> bytes:
    from billing.rechnung.assemble import Assembled
    from billing.rechnung.models import Rechnung
    from billing.rechnung.printing import seal_statement
    from contracts.vertrag.models import Vertrag
    from foundation.accounts.models import Behoerde, Firma

    parties = {"behoerde": Behoerde(name="Bauamt"), "firma": Firma(name="Musterbau GmbH")}
    rechnung = Rechnung(vertrag=Vertrag(nummer="V-1", bezeichnung="Großbaustelle", **parties), nummer="1")
    return seal_statement(rechnung, Assembled(statement), encode(statement), [], None, lambda percent: None)


def measure_here(options: argparse.Namespace) -> dict[str, Any]:
    import django
    import weasyprint  # noqa: F401  Loading it is not timed for either.

    if options.make == "ours":
        django.setup()
    statement = invented_statement(options.lines, options.clause_rows)
    wall, processor = time.perf_counter(), time.process_time()
    pdf = {"plain": plain, "ours": ours}[options.make](statement)
    if options.save:
        options.save.write_bytes(pdf)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    return {"wall": time.perf_counter() - wall, "processor": time.process_time() - processor, "peak": peak}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=3000)
    parser.add_argument("--clause-rows", type=int, default=0)
    parser.add_argument("--save", type=Path, help="keep the statement as this file")
    parser.add_argument("--make", choices=["plain", "ours"], help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.make:
        print(json.dumps(measure_here(options)))
        return
    found = {}
    with tempfile.TemporaryDirectory() as data:
        settings = {"STOFFPREIS_DATA": data, "DJANGO_SETTINGS_MODULE": "stoffpreis.settings"}
        for name in ["ours"] if options.clause_rows else ["plain", "ours"]:
            line = [sys.executable, "-m", "benchmarks.statement", *sys.argv[1:], "--make", name]
            found[name] = each = json.loads(subprocess.check_output(line, env=os.environ | settings))
            print(
                f"{name:<6}{each['wall']:7.1f} s, {each['processor']:.1f} s of processor time, {each['peak']} MB"
            )
    if "plain" in found:
        wall, processor = (found["ours"][key] / found["plain"][key] for key in ("wall", "processor"))
        print(f"ratio {wall:7.2f}, {processor:.2f} in processor time")


if __name__ == "__main__":
    main()

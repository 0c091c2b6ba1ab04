"""The result as text for a terminal."""

from collections.abc import Iterator, Sequence

from billing.gleitung.klausel import explain
from billing.gleitung.klausel.model import Case, Result, ResultRow
from foundation.german import number
from foundation.terminal import one_line

_HEAD = ("Monat", "Stoffmenge", "Basiswert", "Monatspreis", "Betrag €")


def table(result: Result) -> str:
    case = result.case
    lines = [explain.title(case), *map(str, explain.terms(case))]
    if case.klausel.municipal:
        lines.append(explain.DEPARTURE)
    for key, rows in result.rows_by_entry().items():
        base = result.bases[key]
        lines += ["", explain.heading(base.entry)]
        lines += [f"  {step}" for step in explain.base_steps(case, base)]
        lines += ["", *_grid(case, rows)] if rows else ["  Keine Leistungen gemeldet."]
    lines += ["", *map(str, explain.total_steps(result))]
    if notes := explain.notes(result):
        lines += ["", *notes]
    return "\n".join(map(one_line, lines))


def _grid(case: Case, rows: Sequence[ResultRow]) -> Iterator[str]:
    places = case.klausel.nachkommastellen
    cells = [_HEAD] + [
        (
            str(line.row.monat),
            number(line.counted, 3),
            number(line.basiswert, places),
            "offen" if line.monatspreis is None else number(line.monatspreis, places),
            "offen" if line.betrag is None else number(line.betrag, 2),
        )
        for line in rows
    ]
    widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)]
    remarks = ["", *(" ".join(explain.remarks(case, line)) for line in rows)]
    for row, remark in zip(cells, remarks, strict=True):
        yield f"{''.join(map(str.rjust, row, widths))}  {remark}".rstrip()

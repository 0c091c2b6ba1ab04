"""Exports lines as DA11 or X31. Every export is read back, and refused unless each quantity is the same."""

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import accumulate

from contracts.aufmass.reb import da11, record, x31
from contracts.aufmass.reb.formulas import Formulas, implied
from contracts.aufmass.reb.reading import read_reb
from contracts.aufmass.reb.record import FREE_FORMULA, Row
from contracts.aufmass.rechenkern import Computation, Edition, Kind, Line, LineResult, compute, preview
from contracts.aufmass.rechenkern.lines import SUMS
from contracts.aufmass.rechenkern.syntax import Chain, Node, Number, Step, parse
from contracts.vertrag.lv.matching import match_key
from foundation.errors import Refusal
from foundation.german import typed

Known = Mapping[str, Decimal]
_MARKS: dict[str, str] = {kind: mark for mark, kind in record.KINDS.items()}
_PER_SHEET = 260
_FUNCTION = re.compile(r"[A-Za-z]{3}")


def write_da11(
    lines: Iterable[Line], edition: str = Edition.REB_2009, *, title: str = "", known: Known | None = None
) -> bytes:
    """Raises a Refusal where the OZ do not fit the nine columns. References to `known` go in as numbers."""
    computed = _computed(lines, edition, known)
    rows = _rows(computed.results, edition, known or {})
    return _verified(da11.write(rows, Edition(edition), _plain(title)), computed)


def write_x31(
    lines: Iterable[Line],
    edition: str = Edition.REB_2009,
    *,
    title: str = "",
    known: Known | None = None,
    day: date | None = None,
) -> bytes:
    computed = _computed(lines, edition, known)
    order = x31.tree_order([result.line.oz for result in computed.results])
    rows = _rows(sorted(computed.results, key=lambda result: order[result.line.oz]), edition, known or {})
    return _verified(x31.write(rows, Edition(edition), _plain(title), day or date.today()), computed)


def _computed(lines: Iterable[Line], edition: str, known: Known | None) -> Computation:
    computed = compute(lines, edition, known)
    if not computed.results:
        raise Refusal("Es gibt keine Zeile, die sich exportieren ließe.")
    return computed


def _verified(data: bytes, computed: Computation) -> bytes:
    ours, theirs = computed.quantities, read_reb(data).quantities
    spelled = {match_key(oz): oz for oz in ours}
    theirs = {oz if oz in ours else spelled.get(match_key(oz), oz): menge for oz, menge in theirs.items()}
    for oz in ours | theirs:
        if ours.get(oz) != theirs.get(oz):
            raise Refusal(f"Die Menge der OZ {oz} lässt sich in diesem Format nicht genau wiedergeben.")
    return data


def _plain(text: str) -> str:
    printable = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(printable.replace("€", "EUR").replace("–", "-").replace("−", "-").split())


def _rows(results: Sequence[LineResult], edition: str, known: Known) -> list[Row]:
    """A sum that would take in other lines in the file's order is referred to by its value instead."""
    lines = [result.line for result in results]
    stored = {r.line.address: r.stored for r in results if r.line.address and r.stored is not None}
    has_sums = any(line.kind in SUMS for line in lines)
    again = {r.line.address: r.stored for r in preview(lines, edition, known).results} if has_sums else {}
    kept = [
        line.address
        for line in lines
        if line.address in stored and (line.kind not in SUMS or again[line.address] == stored[line.address])
    ]
    values = {**known, **stored}
    # All addresses are equally wide, so the count of rows is known before they are given out.
    draft = Formulas(values, dict.fromkeys(kept, _address(0)))
    ends = _last_addresses(lines, [len(_records(result, draft)) for result in results])
    given = {
        line.address: _address(end) for line, end in zip(lines, ends, strict=True) if line.kind != Kind.TEXT
    }
    formulas = Formulas(values, {address: given[address] for address in kept})
    groups = _group_marks(lines)
    rows = []
    for result, end, group in zip(results, ends, groups, strict=True):
        records = _records(result, formulas)
        for number, columns in enumerate(records, end - len(records) + 1):
            raw = f"{'':11}{group}{columns:57}{_address(number)}"
            rows.append(Row(result.line.oz, raw.ljust(record.WIDTH)))
    return rows


def _group_marks(lines: Sequence[Line]) -> list[str]:
    for line in lines:
        if not re.fullmatch(r"[!-~]?", line.group):
            raise Refusal(f"Der Zwischensummenindex „{line.group}“ passt nicht in seine eine Spalte.")
    return [line.group or " " for line in lines]


def _address(number: int) -> str:
    sheet, rest = divmod(number, _PER_SHEET)
    return f"{sheet:04d}{chr(ord('A') + rest // 10)}{rest % 10}"


def _last_addresses(lines: Sequence[Line], counts: Sequence[int]) -> list[int]:
    """The lines' own addresses, if each has one with room for its rows before it; else all new ones."""
    own = [line.address for line in lines]
    if all(record.as_address(address) == address for address in own):
        ends = [int(a[:4]) * _PER_SHEET + (ord(a[4]) - ord("A")) * 10 + int(a[5]) for a in own]
        used = {end - back for end, count in zip(ends, counts, strict=True) for back in range(count)}
        if len(used) == sum(counts) and min(used) >= 0:
            return ends
    return [_PER_SHEET - 1 + count for count in accumulate(counts)]


@dataclass(frozen=True)
class _Ansatz:
    formula: str
    bodies: list[str]
    factor: str = ""
    remark: str = ""


def _ansatz(result: LineResult, formulas: Formulas) -> _Ansatz:
    """Without the sign, which has its own column."""
    line, size = result.line, result.line.factor.copy_abs()
    node: Node = parse(line.expression.strip() or "0")
    factor = "" if size == 1 else implied(size, record.width(record.FACTOR))
    if factor is None or not size:
        node, factor = Chain(node, (Step("*", Number(size), 1),)), ""
    if numbered := formulas.numbered(node):
        return _Ansatz(*numbered, factor)
    if bodies := formulas.free(node):
        remark = line.expression if _FUNCTION.search(line.expression) else ""
        return _Ansatz(FREE_FORMULA, bodies, factor, remark)
    value = (result.value or Decimal(0)) * (-1 if line.factor < 0 else 1)
    remark = f"Zu lang für Formel 91, daher nur das Ergebnis von {typed(size)}*({line.expression})"
    return _Ansatz(FREE_FORMULA, [f"{typed(value)}="], remark=remark)


def _comments(text: str) -> list[str]:
    return [f"*{part}" for part in textwrap.wrap(_plain(text), record.width(record.COMMENT))]


def _records(result: LineResult, formulas: Formulas) -> list[str]:
    """Columns 13 to 69 of a line's rows. Text that outgrows its nine columns goes before them."""
    line = result.line
    if line.kind == Kind.TEXT:
        return _comments(line.text) or ["*"]
    ansatz = _ansatz(result, formulas)
    size = record.width(record.TEXT)
    labels = textwrap.wrap(_plain(line.text), size, break_long_words=False, break_on_hyphens=False)
    fits = len(labels) <= len(ansatz.bodies) and all(len(label) <= size for label in labels)
    records = ([] if fits else _comments(line.text)) + _comments(ansatz.remark)
    for number, body in enumerate(ansatz.bodies):
        mark = _MARKS[line.kind] if number == len(ansatz.bodies) - 1 else " "
        label = labels[number] if fits and number < len(labels) else ""
        factor = "" if number else ("-" if line.factor < 0 else " ") + ansatz.factor
        records.append(f"{mark}{label:9}{factor:7}{ansatz.formula}{body}")
    return records

"""Translates the records of REB-VB 23.003 into the lines of the Mengenberechnung."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from contracts.aufmass.reb import record
from contracts.aufmass.reb.record import FREE_FORMULA, Row
from contracts.aufmass.rechenkern import Kind, Line, Shape
from contracts.aufmass.rechenkern.shapes import BY_NUMBER
from foundation.errors import Problem, ReadError
from foundation.german import typed

MAX_PROBLEMS = 50
_UNSURE = {"13", "14", "15", "20", "21", "22", "23", "25", "30", "31", "32"}
_WITH_OPERATORS = {"00", "20", "30"}
_CONTROL = re.compile(r"[\x00-\x1f]")
_IMPLIED = re.compile(r" *-?[0-9]+")
_EXPLICIT = re.compile(r" *-?[0-9]*,[0-9]+ *")


@dataclass(frozen=True, slots=True)
class Entry:
    line: Line
    rows: tuple[str, ...]
    """The records as they stand in the file."""
    place: str
    formula: str = ""
    unsure: str = ""
    """Why a person should check this line, in German; empty for most."""


def translate(rows: Sequence[Row]) -> list[Entry]:
    entries: list[Entry] = []
    problems: list[Problem] = []
    seen: dict[str, Row] = {}
    for group in _groups(rows):
        try:
            for row in group:
                _claim_address(row, seen)
            entries.append(_entry(group))
        except ReadError as error:
            problems += error.problems
            if len(problems) >= MAX_PROBLEMS:
                problems.append(Problem("", "Der Rest der Datei wurde nicht mehr geprüft."))
                break
    if problems:
        raise ReadError(problems)
    return entries


def _formula(row: Row) -> str:
    return row[record.FORMULA].strip().zfill(2)


def _continues(row: Row) -> bool:
    formula, body = _formula(row), row[record.BODY].rstrip()
    if "=" in body:
        return False
    if formula in _WITH_OPERATORS:
        return body.endswith(tuple("+-*/"))
    return formula == FREE_FORMULA or (formula in BY_NUMBER and BY_NUMBER[formula].series is not None)


def _groups(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """The rows of each Ansatz. A text row within an Ansatz comes out ahead of it."""
    group: list[Row] = []
    for row in rows:
        if _is_text(row):
            yield [row]
            continue
        if group and (row.oz, _formula(row)) != (group[0].oz, _formula(group[0])):
            yield group
            group = []
        group.append(row)
        if not _continues(row):
            yield group
            group = []
    if group:
        yield group


def _is_text(row: Row) -> bool:
    """A row with nothing to compute is text, also without the star."""
    blank = not (row[record.MARK] + row[record.SIGN.start : record.BODY.stop]).strip()
    return blank or row[record.MARK] == "*"


def _claim_address(row: Row, seen: dict[str, Row]) -> None:
    if _is_text(row) and not row[record.ADDRESS].strip():
        return
    address = record.as_address(row[record.ADDRESS])
    if address is None:
        raise ReadError.at(
            row.place,
            f"In den Spalten 70 bis 75 steht keine Adresse wie 0001A0, sondern „{row[record.ADDRESS]}“. "
            "Die Zeile ist abgeschnitten oder verrutscht.",
        )
    if seen.setdefault(address, row) is not row:
        raise ReadError.at(row.place, f"Die Adresse {address} kommt mehrfach vor ({seen[address].place}).")


def _words(text: str) -> str:
    return " ".join(_CONTROL.sub(" ", text).split())


def _entry(rows: list[Row]) -> Entry:
    first, last = rows[0], rows[-1]
    raw = tuple(row.raw for row in rows)
    address = record.as_address(last[record.ADDRESS]) or ""
    group = last[record.GROUP].strip()
    if _is_text(first):
        text = _words(first[record.COMMENT])
        return Entry(Line(first.oz, address, Kind.TEXT, text, group=group), raw, first.place)
    if _continues(last):
        raise ReadError.at(last.place, "Der Rechenansatz wird nicht mit „=“ abgeschlossen.")
    kind, factor, formula = _kind(rows), _factor(rows), _formula(first)
    only_sum = kind in (Kind.SUBTOTAL, Kind.POSITION_SUM) and not first[record.BODY].strip(" =")
    expression = "" if only_sum and len(rows) == 1 else _expression(formula, rows)
    text = _words(" ".join(row[record.TEXT] for row in rows))
    line = Line(first.oz, address, kind, text, factor, expression, group)
    return Entry(line, raw, first.place, formula, _doubt(formula, line))


def _doubt(formula: str, line: Line) -> str:
    if formula in _UNSURE:
        return (
            f"Formel {formula} ist nicht am Text der REB-VB 23.003 geprüft. Bitte das Ergebnis nachrechnen."
        )
    if formula in _WITH_OPERATORS and re.search(r"[-+].*[*/]", line.expression):
        return "Gerechnet wurde Punkt vor Strich. Bitte prüfen, ob der Ansatz so gemeint ist."
    return "" if line.factor else "Der Faktor ist null. Bitte prüfen, ob das so gemeint ist."


def _kind(rows: list[Row]) -> Kind:
    mark = rows[-1][record.MARK]
    if mark.upper() not in record.KINDS:
        raise ReadError.at(rows[-1].place, f"Das Kennzeichen „{mark}“ in Spalte 13 ist unbekannt.")
    for row in rows:
        if row[record.MARK] not in (" ", mark):
            raise ReadError.at(row.place, "Das Kennzeichen gehört in die letzte Zeile des Ansatzes.")
    return record.KINDS[mark.upper()]


def _factor(rows: list[Row]) -> Decimal:
    first = rows[0]
    for row in rows[1:]:
        if (row[record.SIGN] + row[record.FACTOR]).strip():
            raise ReadError.at(row.place, "Vorzeichen und Faktor gehören in die erste Zeile des Ansatzes.")
    if first[record.SIGN] not in " +-":
        raise ReadError.at(first.place, f"„{first[record.SIGN]}“ in Spalte 23 ist kein Vorzeichen.")
    factor = _number(first, record.FACTOR) if first[record.FACTOR].strip() else Decimal(1)
    return -factor if first[record.SIGN] == "-" else factor


def _number(row: Row, columns: slice) -> Decimal:
    text = row[columns]
    if _IMPLIED.fullmatch(text):
        return Decimal(text).scaleb(-3)
    if _EXPLICIT.fullmatch(text):
        return Decimal(text.replace(",", "."))
    raise ReadError.at(
        f"{row.place}, Spalten {columns.start + 1} bis {columns.stop}",
        f"„{text}“ ist keine rechtsbündige Zahl.",
    )


def _cells(row: Row) -> list[tuple[str, str]]:
    """The five values as expression text (empty where blank), each with the operator after it."""
    cells = []
    for columns in record.VALUES:
        text = row[columns]
        value = record.as_address(text) or (typed(_number(row, columns)) if text.strip() else "")
        cells.append((value, row[columns.stop : columns.stop + 1].strip()))
    return cells


def _expression(formula: str, rows: list[Row]) -> str:
    if rows[-1][record.BODY].partition("=")[2].strip():
        raise ReadError.at(rows[-1].place, "Nach „=“ darf nichts mehr stehen.")
    if formula == FREE_FORMULA:
        if len(rows) > record.MAX_FREE_ROWS:
            raise ReadError.at(rows[0].place, f"Der Ansatz hat mehr als {record.MAX_FREE_ROWS} Zeilen.")
        text = " ".join("".join(row[record.BODY] for row in rows).partition("=")[0].split())
        if not text:
            raise ReadError.at(rows[0].place, "Der Rechenansatz fehlt.")
        return text
    if formula in _WITH_OPERATORS:
        return _with_operators(formula, rows)
    if formula not in BY_NUMBER:
        raise ReadError.at(rows[0].place, f"Die Formel {formula} ist unbekannt.")
    shape = BY_NUMBER[formula]
    return f"{shape.name}({';'.join(value for row in rows for value in _arguments(shape, row))})"


def _with_operators(formula: str, rows: list[Row]) -> str:
    cells = [cell for row in rows for cell in _cells(row) if cell not in (("", ""), ("", "="))]
    allowed = ("+", "-") if formula == "20" else ("+", "-", "*", "/")
    if not cells or not all(value for value, _ in cells):
        raise ReadError.at(rows[0].place, f"Für Formel {formula} fehlt ein Wert.")
    if any(sign not in allowed for _, sign in cells[:-1]) or cells[-1][1] not in ("", "="):
        signs = " ".join(allowed)
        raise ReadError.at(
            rows[0].place, f"Zwischen den Werten der Formel {formula} steht eines von {signs}."
        )
    power = "^2" if formula == "20" else ""
    text = "".join((f"({value})" if value[0] == "-" else value) + power + sign for value, sign in cells)
    return text.rstrip("=") if formula == "00" else f"Wurzel({text.rstrip('=')})"


def _arguments(shape: Shape, row: Row) -> list[str]:
    """What one row gives to a shape. Each value must stand in the field that the formula reads."""
    cells = _cells(row)
    if any(sign not in ("", "=") for _, sign in cells):
        raise ReadError.at(row.place, f"In Formel {shape.reb} steht kein Rechenzeichen zwischen den Werten.")
    values = [value for value, _ in cells]
    filled = [value for value in values if value]
    size = len(shape.parameters)
    if shape.series and (size == 1 or not filled):
        return filled
    if shape.reb in ("21", "22"):
        fits = not values[0] and bool(values[1]) == bool(values[2]) and bool(values[3]) == bool(values[4])
    elif shape.reb == "23":
        fits, filled = bool(values[0]) and len(filled) > 1, [values[0], "+".join(filled[1:])]
    elif shape.reb in ("14", "15"):
        fits, filled = all(values[:3]), [value or "0" for value in values]
    else:
        fits = all(values[:size]) and len(filled) <= size + shape.height
    if not fits:
        raise ReadError.at(row.place, f"Die Werte passen nicht zu Formel {shape.reb}: {shape.signature}.")
    return filled

"""A table of one's own: a month and a value column, and optionally series, label, base, flag and year."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from billing.preise.readers.collect import NO_VALUE, Collector, Key, base_in
from billing.preise.readers.grid import Grid, Line
from billing.preise.readers.model import Series
from foundation.errors import ReadError
from foundation.months import Month
from foundation.tabular.cells import column_letter
from foundation.tabular.numbers import proven_signs, readings, sign_for
from foundation.tabular.values import as_month, quoted, refuse_fault

_HEADINGS = {
    "month": "monat month zeitraum",
    "year": "jahr year",
    "value": "wert value preis price index indexwert kurs rate monatsmittel mittelwert mean",
    "code": "reihe series code gpnummer gpnr",
    "label": "bezeichnung label name",
    "basis": "basis base basisjahr einheit unit",
    "flag": "kennzeichen flag status qualität",
    "foreign": "oz menge",
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$| in (\S+)$")


def _role(heading: str) -> str | None:
    return _ROLES.get(re.sub(r"[\W_]", "", _UNIT.sub("", heading).lower()))


def find_header(grid: Grid) -> Line | None:
    """Beside the month, the only other column is the value, whatever its heading."""
    for line in grid.top:
        roles = [_role(cell) for cell in line.cells if cell]
        if "month" in roles and "foreign" not in roles and ("value" in roles or roles == ["month", None]):
            return line
    return None


def read(tables: Sequence[tuple[Grid, Line]]) -> list[Series]:
    found = Collector()
    for grid, header in tables:
        _read_table(found, grid, header, grid.sheet.name if len(tables) > 1 else "")
    return found.finish()


def _columns(header: Line) -> dict[str, int]:
    columns: dict[str, int] = {}
    for index, cell in enumerate(header.cells):
        if (role := _role(cell)) and columns.setdefault(role, index) != index:
            both = f"{quoted(header[columns[role]])} und {quoted(cell)}"
            raise ReadError.at(
                header.place, f"Es kommen mehrere Spalten in Frage: {both}. Bitte eine entfernen."
            )
    return {"value": len(header.cells) - 1} | columns


def _read_table(found: Collector, grid: Grid, header: Line, sheet_name: str) -> None:
    columns, lines = _columns(header), grid.below(header)
    column = columns["value"]
    heading = header[column]
    unit = _UNIT.search(heading)
    default_label = sheet_name or ("" if _role(heading) else _UNIT.sub("", heading).strip())
    signs = proven_signs(line.raw[column] for line in lines if line[column])
    filled = [role for role in ("code", "label", "basis") if any(line.get(columns, role) for line in lines)]
    if "code" in filled and "label" in filled:
        filled.remove("label")
    labels = {line.get(columns, "code"): label for line in lines if (label := line.get(columns, "label"))}
    for line in lines:
        if len(line.cells) > len(header.cells):
            found.fault(
                line.place, "Die Zeile hat mehr Spalten als die Kopfzeile. Bitte die Trennzeichen prüfen."
            )
            continue
        if line[column].lower() in NO_VALUE and line.get(columns, "month"):
            continue
        at = columns["month"]
        try:
            month = _month(line, columns)
            for at in (columns[role] for role in filled):
                if not line[at]:
                    raise ValueError("Die Angabe fehlt. Bitte jede Zeile ausfüllen.")
                refuse_fault(line.raw[at])
            at = column
            value = _number(line, column, signs, grid.sheet.separator)
        except ValueError as error:
            found.fault(f"{line.place}, Spalte {column_letter(at)} ({header[at]})", str(error))
            continue
        code = line.get(columns, "code")
        label = labels.get(code, "") if code else line.get(columns, "label")
        basis = line.get(columns, "basis") or ((unit[1] or unit[2] or "") if unit else "")
        key = Key(
            code, label or default_label, base_in(f"{basis}=100" if basis.isdigit() else basis) or basis
        )
        found.add(line.place, key, month, value, line.get(columns, "flag"))


def _month(line: Line, columns: Mapping[str, int]) -> Month:
    text, year = line.get(columns, "month"), line.get(columns, "year")
    if not text:
        raise ValueError("Der Monat fehlt.")
    return as_month(f"{text}/{year}" if year and (text.isalpha() or len(text) <= 2) else text)


def _number(line: Line, column: int, signs: set[str], separator: str) -> Decimal:
    cell = line.raw[column]
    refuse_fault(cell)
    if isinstance(cell, Decimal):
        return cell
    values = readings(cell) if isinstance(cell, str) else {}
    if not values:
        raise ValueError(f"{quoted(cell)} ist keine Zahl. Bitte in der Form 1.234,5 angeben.")
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    sign = sign_for(line[column], signs, signs, separator, None)
    if sign is None:
        raise ValueError(
            f"{quoted(cell)} ist nicht eindeutig. Bitte ohne Tausenderzeichen und mit Komma schreiben."
        )
    return values[sign]

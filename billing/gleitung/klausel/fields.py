"""Strict reading of JSON values. Every fault names its place."""

import json
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any

from foundation.errors import Problem, ReadError
from foundation.months import Month

Reader = Callable[[Any], Any]

_NUMBER = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,20})?").fullmatch
_LONG_NUMBER = re.compile(r"[0-9]+(?:\.[0-9]+)?").fullmatch
_MONTH = re.compile(r"[0-9]{4}-[0-9]{2}").fullmatch
_SURROGATE = re.compile("[\ud800-\udfff]").search
_REPEATED = object()


def decode(raw: bytes) -> Any:
    """Parse JSON. A key that stands twice gets a value that `read_object` refuses, with its place."""
    if not raw.strip():
        raise ReadError.at("", "Die Datei ist leer.")
    try:
        return json.loads(raw, object_pairs_hook=_mark_repeats)
    except UnicodeDecodeError as error:
        cause = "Die Datei ist kein Text in UTF-8. Bitte als UTF-8 speichern."
        raise ReadError.at(f"Byte {error.start + 1}", cause) from None
    except json.JSONDecodeError as error:
        place = f"Zeile {error.lineno}, Spalte {error.colno}"
        raise ReadError.at(place, "Die Datei ist hier kein gültiges JSON oder bricht ab.") from None
    except (ValueError, RecursionError):
        raise ReadError.at("", "Die Datei ist zu tief verschachtelt oder enthält überlange Zahlen.") from None


def _mark_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        found = {}
        for key, value in pairs:
            found[key] = _REPEATED if key in found else value
    return found


def quoted(value: Any) -> str:
    if isinstance(value, dict | list):
        return "ein Objekt" if isinstance(value, dict) else "eine Liste"
    shown = value if isinstance(value, str) else json.dumps(value, default=repr)
    printable = "".join(char if char.isprintable() else "?" for char in shown[:60])
    return f"„{printable}{'…' * (len(shown) > 60)}“"


def cause_of(error: ValueError, value: Any) -> str:
    return "Die Angabe steht mehrfach in der Datei." if value is _REPEATED else str(error)


def read_object(
    data: Any, readers: Mapping[str, Reader], required: tuple[str, ...], place: str, problems: list[Problem]
) -> dict[str, Any] | None:
    """The values of an object, or None after noting its faults. An optional key may be null."""
    if not isinstance(data, dict):
        problems.append(Problem(place, f"Erwartet wird ein Objekt {{…}}, gefunden: {quoted(data)}."))
        return None
    known = len(problems)
    values = {}
    for key, value in data.items():
        reader = readers.get(key)
        if reader is None:
            allowed = ", ".join(readers)
            problems.append(Problem(place, f"Die Angabe {quoted(key)} ist unbekannt. Erlaubt: {allowed}."))
        elif value is not None:
            try:
                values[key] = reader(value)
            except ValueError as error:
                problems.append(Problem(f"{place}, {key}" if place else key, cause_of(error, value)))
    for key in required:
        if data.get(key) is None:
            problems.append(Problem(place, f"Die Angabe „{key}“ fehlt."))
    return values if len(problems) == known else None


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"Erwartet wird ein Text in Anführungszeichen, gefunden: {quoted(value)}.")
    if not value.isascii() and _SURROGATE(value):
        raise ValueError(f"{quoted(value)} enthält ein ungültiges Zeichen.")
    return value


def name(value: Any) -> str:
    if not text(value).strip():
        raise ValueError("Die Angabe ist leer.")
    return str(value)


def not_negative(value: Any) -> Decimal:
    if not isinstance(value, str):
        raise ValueError(f'Zahlen stehen in Anführungszeichen, etwa "117.3"; gefunden: {quoted(value)}.')
    if _NUMBER(value):
        return Decimal(value)
    if value.startswith("-") and _LONG_NUMBER(value[1:]):
        raise ValueError(f"{quoted(value)} ist negativ; das ist hier nicht zulässig.")
    if _LONG_NUMBER(value):
        raise ValueError(f"{quoted(value)} hat zu viele Stellen (höchstens 15 vor und 20 nach dem Punkt).")
    raise ValueError(f'{quoted(value)} ist keine Zahl. Bitte mit Dezimalpunkt schreiben, etwa "1234.5".')


def positive(value: Any) -> Decimal:
    number = not_negative(value)
    if not number:
        raise ValueError(f"Der Wert ist {value}; er muss größer als null sein.")
    return number


def percent(value: Any) -> Decimal:
    number = not_negative(value)
    if number > 100:
        raise ValueError(f"{quoted(value)} ist kein Prozentsatz zwischen 0 und 100.")
    return number


def month(value: Any) -> Month:
    found = _iso_month(value) if isinstance(value, str) else None
    if found is None:
        raise ValueError(f'Erwartet wird ein Monat in der Form "2026-01", gefunden: {quoted(value)}.')
    return found


@lru_cache(maxsize=4096)
def _iso_month(value: str) -> Month | None:
    try:
        return Month.parse(value) if _MONTH(value) else None
    except ValueError:
        return None


def flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"Erwartet wird true oder false ohne Anführungszeichen, gefunden: {quoted(value)}.")
    return value


def one_of(*choices: str) -> Reader:
    def read(value: Any) -> str:
        if text(value) not in choices:
            raise ValueError(f"{quoted(value)} ist unbekannt. Erlaubt: {', '.join(choices)}.")
        return str(value)

    return read


def whole(lowest: int, highest: int) -> Reader:
    """A small whole number, with or without quotation marks."""
    allowed = [str(number) for number in range(lowest, highest + 1)]

    def read(value: Any) -> int:
        if not isinstance(value, int | str) or str(value) not in allowed:
            raise ValueError(f"Erlaubt: {', '.join(allowed)}; gefunden: {quoted(value)}.")
        return int(value)

    return read


def items(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError(f"Erwartet wird eine Liste […], gefunden: {quoted(value)}.")
    return value


def mapping(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"Erwartet wird ein Objekt {{…}}, gefunden: {quoted(value)}.")
    return value

"""One cell as text, date, month, time or yes/no. Each function raises a ValueError in German."""

import re
import unicodedata
from datetime import date, datetime, time
from decimal import Decimal

from foundation import german
from foundation.months import Month
from foundation.tabular.cells import Cell, Fault
from foundation.units import normalise_unit

_MONTH_NAMES = (
    "jan januar january jän jänner",
    "feb februar february",
    "mrz mär märz maerz mar march",
    "apr april",
    "mai may",
    "jun juni june",
    "jul juli july",
    "aug august",
    "sep sept september",
    "okt oktober oct october",
    "nov november",
    "dez dezember dec december",
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_YEAR, _NAME = r"(?P<y>[0-9]{4}|[0-9]{2})", r"(?P<m>[a-zä]{3,9})"
_DAYS = [
    re.compile(form)
    for form in (
        rf"(?P<d>[0-9]{{1,2}})\. ?(?P<m>[0-9]{{1,2}})\. ?{_YEAR}",
        r"(?P<y>[0-9]{4})[-/.](?P<m>[0-9]{1,2})[-/.](?P<d>[0-9]{1,2})",
        r"(?P<y>20[0-9]{2})(?P<m>[0-9]{2})(?P<d>[0-9]{2})",
        rf"(?P<d>[0-9]{{1,2}})\.?[ -]?{_NAME}\.?[ -]{_YEAR}",
        rf"{_NAME}\.? (?P<d>[0-9]{{1,2}}), (?P<y>[0-9]{{4}})",
    )
]
_SLASHED = re.compile(r"([0-9]{1,2})[/-]([0-9]{1,2})[/-]([0-9]{4})")
_MONTH_FORMS = [
    re.compile(form)
    for form in (
        r"(?P<m>[0-9]{1,2}) ?[/.-] ?(?P<y>[0-9]{4})",
        r"(?P<m>[0-9]{1,2})/(?P<y>[2-9][0-9])",
        r"(?P<y>[0-9]{4})[-/](?P<m>[0-9]{1,2})",
        rf"{_NAME}\.?[ /-]?{_YEAR}",
    )
]
_CLOCK = r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9])(?:\.0+)?)?(?: ?uhr)?"
_TIME = re.compile(_CLOCK)
_WITH_TIME = re.compile(rf"(.*[0-9])(?:,? |t){_CLOCK}")
_ERROR_TEXT = re.compile(
    r"#(NV|N/A|DIV/0!|WERT!|VALUE!|BEZUG!|REF!|NAME\?|ZAHL!|NUM!|NULL!|##+)|(Err|Fehler):5\d\d"
)
_YES_NO = dict.fromkeys(("ja", "j", "x", "1", "wahr", "true", "yes"), True) | dict.fromkeys(
    ("nein", "n", "-", "0", "falsch", "false", "no"), False
)


def as_text(cell: Cell) -> str:
    match cell:
        case None | Fault():
            return ""
        case bool():
            return "ja" if cell else "nein"
        case Decimal():
            return f"{cell:f}"
        case date():
            return german.day(cell)
        case time():
            return f"{cell:%H:%M}"
    return cell


def quoted(cell: Cell) -> str:
    text = " ".join(as_text(cell)[:200].split())
    return f"„{text[:40]}…“" if len(text) > 40 else f"„{text}“"


def refuse_fault(cell: Cell) -> None:
    """An error cell is a Fault in a workbook, and plain text once that is saved as CSV."""
    if isinstance(cell, str) and _ERROR_TEXT.fullmatch(cell):
        cell = Fault.error(cell)
    if isinstance(cell, Fault):
        raise ValueError(cell.cause)


def as_line(cell: Cell) -> str:
    return " ".join(unicodedata.normalize("NFC", as_text(cell)).split())


def as_unit(cell: Cell) -> str:
    if not isinstance(cell, str) or not re.search(r"[^\W\d]|[%€‰]", cell):
        raise ValueError(f"{quoted(cell)} ist keine Einheit.")
    return normalise_unit(cell)


def as_yes_no(cell: Cell) -> bool:
    answer = _YES_NO.get(as_text(cell).casefold())
    if answer is None:
        raise ValueError(f"{quoted(cell)} ist weder „ja“ noch „nein“.")
    return answer


def as_time(cell: Cell) -> time:
    if isinstance(cell, datetime):
        return cell.time()
    if isinstance(cell, time):
        return cell
    if found := _TIME.fullmatch(as_line(cell).lower()):
        return time(int(found[1]), int(found[2]), int(found[3] or 0))
    raise ValueError(f"{quoted(cell)} ist keine Uhrzeit. Bitte in der Form 07:45 angeben.")


def as_moment(cell: Cell) -> date:
    """A datetime where the cell has a time of day, else a date."""
    moment = cell if isinstance(cell, date) else _parse_moment(as_line(cell).lower()[:60])
    if moment is None or not 1950 <= moment.year <= 2199:
        raise ValueError(f"{quoted(cell)} ist kein Datum. Bitte in der Form 31.01.2026 angeben.")
    return moment


def as_date(cell: Cell) -> date:
    moment = as_moment(cell)
    return moment.date() if isinstance(moment, datetime) else moment


def as_date_or_month(cell: Cell) -> date | Month:
    text = as_line(cell).lower()
    for form in _MONTH_FORMS:
        if (found := form.fullmatch(text)) and (first := _date(found["y"], found["m"], "1")):
            return Month.of(as_date(first))
    return as_date(cell)


def as_month(cell: Cell) -> Month:
    try:
        value = as_date_or_month(cell)
    except ValueError:
        raise ValueError(f"{quoted(cell)} ist kein Monat. Bitte in der Form 01/2026 angeben.") from None
    return value if isinstance(value, Month) else Month.of(value)


def _parse_moment(text: str) -> date | None:
    if found := _WITH_TIME.fullmatch(text):
        day = _parse_moment(found[1])
        return day and datetime.combine(day, time(int(found[2]), int(found[3]), int(found[4] or 0)))
    if found := _SLASHED.fullmatch(text):
        days = {_date(found[3], found[2], found[1]), _date(found[3], found[1], found[2])} - {None}
        if len(days) > 1:
            raise ValueError(f"Bei „{text}“ sind Tag und Monat unklar. Bitte in der Form 31.01.2026 angeben.")
        return days.pop() if days else None
    for form in _DAYS:
        if found := form.fullmatch(text):
            return _date(found["y"], found["m"], found["d"])
    return None


def _date(year: str, month: str, day: str) -> date | None:
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        return date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None

"""The Stoffpreisgleitklausel as pure arithmetic. Workbook and charts are imported apart: they load slowly."""

from billing.gleitung.klausel.calculation import compute, result_json
from billing.gleitung.klausel.model import Case, Entry, Klausel, Result, ResultRow, Row
from billing.gleitung.klausel.reader import load_case, parse_case

__all__ = [
    "Case",
    "Entry",
    "Klausel",
    "Result",
    "ResultRow",
    "Row",
    "compute",
    "load_case",
    "parse_case",
    "result_json",
]

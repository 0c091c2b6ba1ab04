"""CSV, and the text that a spreadsheet puts on the clipboard."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from foundation.errors import ReadError
from foundation.files import limits
from foundation.tabular.cells import Cell, Sheet, text_cell

_SEPARATORS = ";\t|,"
_DECLARED = re.compile(r'"?sep=([;,|\t])"?[ \t;,]*(?=[\r\n])', re.IGNORECASE)
_EXCEL_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE = 200_000


def read_delimited(text: str, *, pasted: bool = False) -> Sheet:
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = "\t" if pasted and "\t" in text else _separator(text[:_SAMPLE])
    if text.count(separator) > limits.MAX_CELLS:
        raise limits.too_many("Zellen", limits.MAX_CELLS)
    text = text.rstrip("\x1a")
    try:
        rows = _rows(text, separator, quoted=True)
    except ReadError:
        if not pasted or separator != "\t":
            raise
        # On the clipboard, a cell that merely begins with a quotation mark is not quoted.
        rows = _rows(text, separator, quoted=False)
    return Sheet("", rows, separator=separator, open_end=not pasted and not text.endswith(("\n", "\r")))


def _separator(sample: str) -> str:
    """The one that splits the most lines into equally many cells. On a tie the comma loses."""

    def score(separator: str) -> int:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), 60))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max((count * min(width, 3) for width, count in widths.items()), default=0)

    return max(_SEPARATORS, key=score)


def _rows(text: str, separator: str, *, quoted: bool) -> tuple[tuple[Cell, ...], ...]:
    reader = csv.reader(
        io.StringIO(text.replace("\r\r\n", "\n"), newline=""),
        delimiter=separator,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=True,
    )
    rows: list[tuple[Cell, ...]] = []
    try:
        for row in reader:
            if len(rows) >= limits.MAX_ROWS:
                raise limits.too_many("Zeilen", limits.MAX_ROWS)
            if any(row[limits.MAX_COLUMNS :]):
                raise limits.too_many("Spalten", limits.MAX_COLUMNS, f"Zeile {len(rows) + 1}")
            rows.append(tuple(map(_cell, row)))
    except csv.Error:
        raise ReadError.at(
            f"Zeile {len(rows) + 1}",
            "Ein Anführungszeichen ist nicht richtig geschlossen, oder die Datei ist unvollständig.",
        ) from None
    return tuple(rows)


def _cell(text: str) -> Cell:
    guarded = _EXCEL_TEXT.fullmatch(text)
    return text_cell(guarded[1] if guarded else text)

"""Small workbooks, and seeded damage to files."""

import io
import random
import re
from pathlib import Path

import xlsxwriter

from foundation.errors import ReadError
from foundation.files.archive import is_zip, read_zip
from foundation.tabular import xls
from tests.foundation.files.test_files import zipped

FIXTURES = Path(__file__).parent / "fixtures"
_PIECES = [
    *'";,.\t\n-0<>\0é',
    "",
    "99999999999",
    "1e999",
    "nan",
    "-1",
    "1.250",
    "Summe",
    "#NV",
    "31.02.",
    "²",
]


def xlsx(*sheets, edit=None):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "default_date_format": "dd.mm.yyyy"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        if edit:
            edit(book, sheet)
    return buffer.getvalue()


def ods(rows_xml):
    spaces = " ".join(
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table")
    )
    table = f"<office:spreadsheet><table:table>{rows_xml}</table:table></office:spreadsheet>"
    content = (
        f"<office:document-content {spaces}><office:body>{table}</office:body></office:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def _mutated(data, chance):
    if is_zip(data) and chance.random() < 0.8:
        parts = read_zip(data)
        name = chance.choice([n for n in parts if re.search("sheet|content.xml|workbook|shared", n)])
        values = list(re.finditer(rb'(?<==")[^"]*|(?<=>)[^<]+', parts[name]))
        start, end = chance.choice(values).span()
        return zipped(
            parts | {name: parts[name][:start] + chance.choice(_PIECES).encode() + parts[name][end:]}
        )
    if data.startswith(xls.MAGIC):
        at = chance.randrange(len(data))
        return data[:at] + chance.randbytes(4) + data[at + 4 :]
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        piece = chance.choice(_PIECES).encode() if chance.random() < 0.8 else chance.randbytes(2)
        data = data[:at] + piece + data[at + chance.choice([0, 1, 8, len(piece), len(piece), len(data)]) :]
    return data


def outcomes_of_mutations(read, data, count, seed=1):
    """Whether mutants were read or refused. Any error but a ReadError passes through."""
    chance, outcomes = random.Random(seed), set()
    for _ in range(count):
        try:
            read(_mutated(data, chance))
            outcomes.add("read")
        except ReadError:
            outcomes.add("refused")
    return outcomes

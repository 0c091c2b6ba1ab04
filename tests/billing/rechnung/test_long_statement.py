import re
from io import BytesIO

from pypdf import PdfReader

from benchmarks.statement import invented_statement, ours
from billing.gleitung.klausel import explain
from billing.rechnung import printing
from billing.rechnung.assemble import Assembled
from foundation.german import euro


def test_the_lean_layout_holds_every_line_and_clause_row_once_in_order_on_numbered_pages(monkeypatch):
    monkeypatch.setattr(printing, "_MANY_LINES", 50)
    monkeypatch.setattr(explain, "_ROWS_IN_TABLES", 50)
    statement = invented_statement(lines=70, clause_rows=72)
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(ours(statement))).pages]
    text = " ".join(pages)

    def plain(amount):
        return euro(amount).replace("\u00a0", " ")

    printed = re.findall(r"(\d\d\.\d{4}) Beton.*? = ([\d.,]+ €)", text)
    assert printed == [(line.oz, plain(line.betrag)) for line in statement.zeilen]
    rows = [row for entry in Assembled(statement).explanation.entries for row in entry.rows]
    assert re.findall(r"Betrag: .*?\) = (−?[\d.,]+ €)", text) == [plain(row.line.betrag) for row in rows]
    assert all(f"Seite {number} von {len(pages)}" in page for number, page in enumerate(pages, 1))
    assert all("Menge × Einheitspreis" in page for page in pages if "Beton C30" in page)

"""Which kind of import a file is, by its content alone."""

from billing.gleitung import meldung_reader
from billing.preise.readers import is_price_file
from billing.rechnung.einvoice import is_einvoice
from contracts.aufmass.reb import is_reb
from contracts.vertrag.lv import spreadsheet
from contracts.vertrag.lv.gaeb import is_gaeb
from contracts.wiegeschein import reader as wiegeschein_reader
from foundation.errors import ReadError
from foundation.files.text import marked_encoding
from foundation.files.xml import parse_xml
from foundation.tabular.columns import best_header
from foundation.tabular.sheets import read_sheets

# Each table's columns, and those of which it needs at least one beyond the required.
_TABLES = {
    "monatsmeldung": (meldung_reader.COLUMNS, {"monat", "datum"}),
    "lv": (spreadsheet.COLUMNS, {"kurztext"}),
    "wiegescheine": (wiegeschein_reader.COLUMNS, {"netto", "brutto"}),
}
_UNKNOWN = (
    "Das Format ist nicht bekannt. Gelesen werden Leistungsverzeichnisse (GAEB, Tabelle), Mengen (DA11, X31), "
    "Preisreihen (Destatis, EZB, Tabelle), E-Rechnungen, Monatsmeldungen und Wiegescheinlisten."
)


def _closest_table(data: bytes) -> tuple[bool, str | None]:
    """Whether a header has all that some table needs, and the table that it fits best."""
    sheets = read_sheets(data)
    fits = []
    for art, (columns, telling) in _TABLES.items():
        required = {column.key for column in columns if column.required}
        for sheet in sheets:
            if layout := best_header(sheet, columns):
                found = set(layout.indexes)
                fits.append((required <= found and bool(telling & found), not sheet.hidden, len(found), art))
    if not fits:
        return False, None
    complete, *_, art = max(fits)
    return complete, art


def recognise(data: bytes) -> str:
    if data.startswith(b"%PDF-") or is_einvoice(data):
        return "rechnung"
    if is_gaeb(data):
        return "lv"
    if is_reb(data):
        return "mengen"
    complete, art, fault = False, None, ReadError.at("", _UNKNOWN)
    try:
        complete, art = _closest_table(data)
    except ReadError as error:
        fault = error
    if not complete and is_price_file(data):
        return "reihen"
    if art:
        return art
    start = data[:200].decode(marked_encoding(data) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")[:1]
    if start == "<":
        parse_xml(data)  # names the place if it is broken
    # A table's fault says nothing about XML or JSON.
    raise ReadError.at("", _UNKNOWN) if start in ("<", "{", "[") else fault

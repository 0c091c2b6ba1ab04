"""Price files from Destatis and the ECB, and simple tables. The layout is found from the content."""

from collections.abc import Callable
from functools import partial

from billing.preise.readers import bericht, ecb, flat, simple, wide
from billing.preise.readers.grid import read_grids
from billing.preise.readers.model import USD_BASIS, USD_KEY, Observation, Series, normalise_code, same_code
from foundation.errors import ReadError
from foundation.files.text import marked_encoding
from foundation.files.xml import parse_xml

__all__ = [
    "USD_BASIS",
    "USD_KEY",
    "Observation",
    "Series",
    "is_price_file",
    "normalise_code",
    "read_prices",
    "same_code",
]

_UNKNOWN = (
    "Die Datei ist keine Preisdatei. Gelesen werden Monatstabellen aus GENESIS-Online, der Statistische "
    "Bericht, Kurse der EZB (CSV, SDMX) und Tabellen mit den Spalten „Monat“ und „Wert“."
)
_LANGE_REIHEN = (
    "Die Arbeitsmappe „Lange Reihen“ hat Destatis eingestellt; sie wird nicht gelesen. "
    "Bitte die Tabelle 61241-0004 aus GENESIS-Online oder den Statistischen Bericht hochladen."
)


def is_price_file(data: bytes) -> bool:
    """Whether the layout is one of prices. `read_prices` may still refuse the content."""
    try:
        return _reader(data) is not None
    except ReadError:
        return False


def read_prices(data: bytes) -> list[Series]:
    """Every monthly series of the file, or a ReadError."""
    reader = _reader(data)
    if reader is None:
        raise ReadError.at("", _UNKNOWN)
    return reader()


def _refuse_lange_reihen() -> list[Series]:
    raise ReadError.at("", _LANGE_REIHEN)


def _reader(data: bytes) -> Callable[[], list[Series]] | None:
    if data[:200].decode(marked_encoding(data) or "latin-1", "ignore").lstrip().startswith("<"):
        root = parse_xml(data)
        return partial(ecb.read_sdmx, root) if ecb.is_sdmx(root) else None
    grids = read_grids(data)
    if tables := bericht.find_tables(grids):
        return partial(bericht.read, tables)
    if bericht.is_lange_reihen(grids):
        return _refuse_lange_reihen
    for grid in grids:
        if header := flat.find_header(grid):
            return partial(flat.read, grid, header)
        if header := ecb.find_header(grid):
            return partial(ecb.read_csv, grid, header)
        if wide.matches(grid):
            return partial(wide.read, grid)
    tables = [(grid, header) for grid in grids if (header := simple.find_header(grid))]
    return partial(simple.read, tables) if tables else None

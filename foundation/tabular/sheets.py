"""The raw cells of a spreadsheet. The format is found from the content."""

from foundation.errors import ReadError
from foundation.files import limits
from foundation.files.archive import is_zip, read_zip
from foundation.files.text import decode
from foundation.tabular import ods, xls, xlsx
from foundation.tabular.cells import Sheet, damaged
from foundation.tabular.delimited import read_delimited

_NO_TABLE = "Die Datei ist keine Tabelle. Gelesen werden CSV, xlsx, xls und ods."


def read_sheets(data: bytes) -> list[Sheet]:
    limits.check_size(data)
    if is_zip(data) or data.startswith(xls.MAGIC):
        try:
            return _workbook(data)
        except (KeyError, ValueError, OverflowError):
            raise damaged() from None
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        raise ReadError.at("", _NO_TABLE)
    text = decode(data)
    if text[:200].lstrip().lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
        raise ReadError.at("", _NO_TABLE)
    return [read_delimited(text)]


def read_pasted(text: str) -> list[Sheet]:
    """Cells that were copied from a spreadsheet."""
    if not text.strip():
        raise ReadError.at("", "Es wurde nichts eingefügt.")
    return [read_delimited(decode(text.encode("utf-8-sig", "replace")), pasted=True)]


def _workbook(data: bytes) -> list[Sheet]:
    if not is_zip(data):
        return xls.read_xls(data)
    parts = {name.replace("\\", "/").lower(): content for name, content in read_zip(data).items()}
    if xlsx.WORKBOOK in parts:
        return xlsx.read_xlsx(parts)
    if b"opendocument.spreadsheet" in parts.get("mimetype", b""):
        if b"encryption-data" in parts.get("meta-inf/manifest.xml", b""):
            raise ReadError.at("", "Die Tabelle hat ein Kennwort. Bitte ohne Kennwort speichern.")
        return ods.read_ods(parts["content.xml"])
    raise ReadError.at("", _NO_TABLE)

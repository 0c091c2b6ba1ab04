"""Bytes to text, in the encodings that Windows programs and spreadsheets write."""

import codecs
import re

from foundation.errors import ReadError
from foundation.files.limits import check_size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# ä, ö, ü, Ä, Ö, Ü and ß in UTF-8: Windows-1252 text never holds these pairs.
_UTF8_UMLAUT = re.compile(b"\xc3[\xa4\xb6\xbc\x84\x96\x9c\x9f]")


def decode(data: bytes) -> str:
    """Decode by the byte-order mark, else as UTF-16, UTF-8 or Windows-1252. Line ends stay as they are."""
    check_size(data)
    if encoding := marked_encoding(data):
        return decode_as(data, encoding)
    try:
        return _text_only(data.decode("utf-8"))
    except UnicodeDecodeError:
        return decode_as(data, "utf-8" if _UTF8_UMLAUT.search(data) else "windows-1252")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of UTF-16 give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) * 2 > len(odd) and even.count(0) * 10 < len(even):
        return "utf-16-le"
    if even.count(0) * 2 > len(even) and odd.count(0) * 10 < len(odd):
        return "utf-16-be"
    return None


def decode_as(data: bytes, encoding: str) -> str:
    try:
        return _text_only(data.decode(encoding).lstrip("\ufeff"))
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ReadError.at(
            f"Zeile {line}",
            "Die Zeichenkodierung ist beschädigt, gemischt oder unbekannt. Bitte als UTF-8 speichern.",
        ) from None


def _text_only(text: str) -> str:
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise ReadError.at(f"Zeile {line}", "Die Datei enthält Binärdaten und ist keine lesbare Textdatei.")
    return text

"""The text of a GAEB 90 or GAEB 2000 file. Programs write DOS, Windows or Unicode."""

from foundation.files.text import decode_as, marked_encoding

_GERMAN = "äöüÄÖÜß²³"
_CODE_PAGES = ("cp850", "cp1252")


def decode_legacy(data: bytes, usual: str) -> str:
    """Unicode where the file is that; else the code page that gives more German letters, `usual` on a tie."""
    encoding = marked_encoding(data)
    try:
        text = decode_as(data, encoding) if encoding else data.decode("utf-8")
    except UnicodeDecodeError:
        page = max(_CODE_PAGES, key=lambda name: (_german_letters(data, name), name == usual))
        text = data.decode(page, "replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _german_letters(data: bytes, page: str) -> int:
    return sum(data.count(byte) for byte in _GERMAN.encode(page))

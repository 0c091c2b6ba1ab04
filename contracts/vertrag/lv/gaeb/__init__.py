"""Read an LV from GAEB DA XML, GAEB 90 or GAEB 2000. The content tells the format."""

from collections.abc import Callable

from contracts.vertrag.lv.gaeb import da90, da2000, daxml
from contracts.vertrag.lv.model import Lv
from foundation.errors import ReadError
from foundation.files import limits

_HEAD_BYTES = 1 << 20


def is_gaeb(data: bytes) -> bool:
    """Whether the file starts as a GAEB LV does. A Mengenermittlung (X31, DA11) is none."""
    return _reader(data) is not None


def read_gaeb(data: bytes) -> Lv:
    """The whole LV, or a ReadError."""
    limits.check_size(data)
    reader = _reader(data)
    if reader is None:
        raise ReadError.at(
            "", "Die Datei ist kein Leistungsverzeichnis in GAEB DA XML, GAEB 90 oder GAEB 2000."
        )
    return reader(data)


def _reader(data: bytes) -> Callable[[bytes], Lv] | None:
    # All marks are ASCII, so dropping zero bytes and a byte-order mark serves for UTF-16 too.
    head = data[:_HEAD_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    for module in (daxml, da2000, da90):
        if module.recognises(head):
            return module.read
    return None

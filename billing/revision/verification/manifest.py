"""The format of a Prüfakte: what its sealed manifest says about all other files."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import msgspec

from foundation.errors import ReadError

PDF_NAME = "Manifest.pdf"
JSON_NAME = "manifest.json"
JOURNAL_NAME = "Journal/journal.jsonl"
CHECKSUM_LENGTH = 64
"""The archive's comment is the SHA-256, in hexadecimal, of all bytes before it."""


@dataclass(frozen=True, slots=True)
class Member:
    name: str
    size: int
    sha256: str
    sealed: bool = False


@dataclass(frozen=True)
class ChainEnd:
    akte: str
    length: int
    head: str


@dataclass(frozen=True)
class Manifest:
    format: Literal[1]
    behoerde: str
    vertrag: str
    erstellt: datetime
    journal: ChainEnd
    dateien: tuple[Member, ...]
    hinweise: tuple[str, ...] = ()
    """What was not finished yet."""
    maengel: tuple[str, ...] = ()
    """Damage found in the installation while the Prüfakte was built."""


def encode(manifest: Manifest) -> bytes:
    return msgspec.json.format(msgspec.json.encode(manifest), indent=1)


def decode(data: bytes) -> Manifest:
    try:
        return msgspec.json.decode(data, type=Manifest)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise ReadError.at(JSON_NAME, f"Das Manifest ist nicht lesbar ({error}).") from error

"""Zip archives, read in memory and never past the limits."""

import io
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from foundation.errors import ReadError
from foundation.files import limits

_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    EOFError,
    NotImplementedError,
    OverflowError,
    ValueError,
)
_DIRECTORY_ENTRY = b"PK\x01\x02"


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def read_zip(data: bytes) -> dict[str, bytes]:
    """Every file by its name in the archive. The names are the sender's: never use one as a path."""
    with _opened(data) as archive:
        return {m.filename: b"".join(_chunks(archive, m)) for m in archive.infolist() if not m.is_dir()}


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Small reads stop at the stated size; a single read would first inflate all that is really there."""
    with archive.open(member) as stream:
        while chunk := stream.read(limits.MB):
            yield chunk


@contextmanager
def _opened(data: bytes) -> Iterator[zipfile.ZipFile]:
    limits.check_size(data)
    if data.count(_DIRECTORY_ENTRY) > 10 * limits.MAX_ZIP_MEMBERS:
        raise limits.too_many("Einträge im ZIP-Archiv", limits.MAX_ZIP_MEMBERS)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_directory(archive.infolist())
            yield archive
    except _DAMAGE:
        raise ReadError.at("", "Die Datei (ein ZIP-Archiv) ist unvollständig oder beschädigt.") from None


def _check_directory(members: list[zipfile.ZipInfo]) -> None:
    if len(members) > limits.MAX_ZIP_MEMBERS:
        raise limits.too_many("Einträge im ZIP-Archiv", limits.MAX_ZIP_MEMBERS)
    if sum(member.file_size for member in members) > limits.MAX_UNPACKED_BYTES:
        raise limits.too_many("MB entpackten Inhalt", limits.MAX_UNPACKED_BYTES // limits.MB)
    if len({member.filename for member in members}) < len(members):
        raise ReadError.at("", "Das ZIP-Archiv enthält denselben Dateinamen mehrfach.")
    for member in members:
        if not member.filename:
            raise zipfile.BadZipFile
        if member.flag_bits & 1:
            raise ReadError.at("", "Das ZIP-Archiv ist mit einem Kennwort geschützt.")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ReadError.at("", "Das ZIP-Archiv nutzt ein unübliches Packverfahren. Bitte neu packen.")

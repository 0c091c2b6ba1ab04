"""The zip file: writing members with their hashes, and reading only what the manifest vouches for."""

import hashlib
import json
import re
import time
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from foundation.errors import Refusal

FORMAT = 1
TABLES, FILES = "tables/", "files/"
_MANIFEST = "manifest.json"
_NAME = r"[\w][\w.-]*"
_MEMBER = re.compile(
    rf"tables/\w+\.jsonl|files/({_NAME}\.key|documents/[0-9a-f]{{2}}/[0-9a-f]{{64}}\.\w+|seal(/{_NAME}){{1,2}})",
    re.ASCII,
)
_SHAPE = {"migrations": list, "tables": dict, "sha256": dict}


def belongs(member: str) -> bool:
    return _MEMBER.fullmatch(member) is not None


def table_member(table: str) -> str:
    return f"{TABLES}{table}.jsonl"


class Writer:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.hashes: dict[str, str] = {}

    def _open(self, member: str) -> IO[bytes]:
        info = ZipInfo(member, time.localtime()[:6])
        info.compress_type, info.external_attr = ZIP_DEFLATED, 0o600 << 16
        return self.archive.open(info, "w", force_zip64=True)

    def add(self, member: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self._open(member) as file:
            for chunk in chunks:
                digest.update(chunk)
                file.write(chunk)
        self.hashes[member] = digest.hexdigest()

    def finish(self, **manifest: Any) -> None:
        with self._open(_MANIFEST) as file:
            file.write(json.dumps({"format": FORMAT, **manifest, "sha256": self.hashes}, indent=1).encode())


def _manifest(archive: ZipFile) -> dict[str, Any]:
    manifest = json.loads(archive.read(_MANIFEST))
    if manifest["format"] != FORMAT:
        raise Refusal(
            f"Die Sicherung hat das Format {manifest['format']}; diese Version liest Format {FORMAT}."
        )
    sound = (
        all(isinstance(manifest[key], kind) for key, kind in _SHAPE.items())
        and all(list(map(type, key)) == [str, str] for key in manifest["migrations"])
        and all(isinstance(table["last_id"], int | None) for table in manifest["tables"].values())
        and all(isinstance(table["columns"], list) for table in manifest["tables"].values())
    )
    if not sound:
        raise ValueError(_MANIFEST)
    return manifest


def _check(archive: ZipFile, manifest: dict[str, Any]) -> None:
    hashes, members = manifest["sha256"], set(archive.namelist()) - {_MANIFEST}
    for member in sorted(members | set(hashes) | set(map(table_member, manifest["tables"]))):
        if member not in members:
            raise Refusal(f"„{member}“ fehlt in der Sicherung.")
        if member not in hashes or not belongs(member):
            raise Refusal(f"„{member}“ gehört nicht in eine Sicherung.")
        with archive.open(member) as file:
            if hashlib.file_digest(file, "sha256").hexdigest() != hashes[member]:  # type: ignore[call-overload]
                raise Refusal(f"„{member}“ wurde nach der Sicherung verändert.")


@contextmanager
def checked(path: Path) -> Iterator[tuple[ZipFile, dict[str, Any]]]:
    """The archive and its manifest, once every member has a harmless name and the right hash."""
    faults = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, KeyError, TypeError, ValueError)
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
            manifest = _manifest(archive)
            _check(archive, manifest)
        except faults as error:
            raise Refusal("Die Datei ist keine Sicherung von Stoffpreis, oder sie ist beschädigt.") from error
        yield archive, manifest

"""Turns the xls on standard input into JSON. It runs as a process of its own, under a memory cap.

calamine allocates whatever a damaged file asks for, and aborts the process when that fails. It also
gives error cells as empty ones, so those are taken from the file's records.
"""

import io
import json
import resource
import struct
import sys
from collections.abc import Iterator
from datetime import date, time, timedelta

from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

MEMORY_CAP = 768 * 1024 * 1024
PASSWORD_EXIT = 3

_BOUNDSHEET, _BOOLERR, _FORMULA, _ROW, _BOF, _EOF = 0x85, 0x205, 0x06, 0x208, 0x809, 0x0A
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#WERT!", 23: "#BEZUG!", 29: "#NAME?", 36: "#ZAHL!", 42: "#NV"}
_LAST_SECTOR = 0xFFFFFFFA


def _numbers(data: bytes) -> list[int]:
    return [number for (number,) in struct.iter_unpack("<I", data)]


def _chain(data: bytes, size: int, table: list[int], sector: int) -> bytes:
    pieces: list[bytes] = []
    while sector <= _LAST_SECTOR:
        if len(pieces) * size > len(data):
            raise ValueError("the sectors form a loop")
        pieces.append(data[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(pieces)


def _workbook_stream(data: bytes) -> bytes:
    """The stream `Workbook` of the compound file, after [MS-CFB]."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, _, cutoff, mini_table, _, more, more_count = struct.unpack_from("<7I", data, 48)
    body, sectors = data[size:], _numbers(data[76:512])
    for _ in range(min(more_count, len(body) // size)):
        *found, more = _numbers(body[more * size : (more + 1) * size])
        sectors += found
    table = _numbers(b"".join(body[n * size : (n + 1) * size] for n in sectors if n <= _LAST_SECTOR))
    entries = list(struct.iter_unpack("<64s52xII4x", _chain(body, size, table, directory)))
    streams = {name.decode("utf-16-le", "replace").split("\0")[0].lower(): rest for name, *rest in entries}
    if "encryptedpackage" in streams:
        sys.exit(PASSWORD_EXIT)
    start, length = streams.get("workbook") or streams["book"]
    if length < cutoff:
        mini = _chain(body, size, table, entries[0][1])
        stream = _chain(mini, 64, _numbers(_chain(body, size, table, mini_table)), start)
    else:
        stream = _chain(body, size, table, start)
    if len(stream) < length:
        raise ValueError("the file is cut off")
    return stream


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """The records of one substream, after [MS-XLS]. Charts are substreams within a sheet's."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + length]
        offset += 4 + length


def _errors_and_hidden_rows(stream: bytes, offset: int) -> tuple[list[tuple[int | str, ...]], list[int]]:
    errors, hidden = [], []
    for kind, record in _records(stream, offset):
        if kind == _BOOLERR and record[7]:
            errors.append((*struct.unpack_from("<HH", record), _ERRORS.get(record[6], "#NV")))
        elif kind == _FORMULA and record[12:14] == b"\xff\xff" and record[6] == 2:
            errors.append((*struct.unpack_from("<HH", record), _ERRORS.get(record[8], "#NV")))
        elif kind == _ROW and record[12] & 0x20:
            hidden.append(struct.unpack_from("<H", record)[0] + 1)
    return errors, hidden


def _tagged(value: date | time | timedelta) -> dict[str, str] | str:
    if isinstance(value, timedelta):
        return str(value)
    return {"time" if isinstance(value, time) else "date": value.isoformat()}


def main() -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
    data = sys.stdin.buffer.read()
    stream = _workbook_stream(data)
    offsets = [_numbers(record[:4])[0] for kind, record in _records(stream, 0) if kind == _BOUNDSHEET]
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        sys.exit(PASSWORD_EXIT)
    sheets = []
    for index, (about, offset) in enumerate(zip(book.sheets_metadata, offsets, strict=True)):
        sheet = book.get_sheet_by_index(index)
        rows = sheet.to_python(skip_empty_area=False)
        errors, hidden_rows = _errors_and_hidden_rows(stream, offset)
        sheets.append(
            {
                "name": about.name,
                "hidden": about.visible != SheetVisibleEnum.Visible,
                "cells": [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v != ""],
                "errors": errors,
                "hidden_rows": hidden_rows,
                "merges": sheet.merged_cell_ranges or [],
            }
        )
    sys.stdout.write(json.dumps(sheets, default=_tagged))


if __name__ == "__main__":
    main()

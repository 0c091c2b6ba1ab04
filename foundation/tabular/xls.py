"""The binary workbooks of Excel 97 to 2003, read in a process of their own."""

import json
import subprocess
import sys
from datetime import datetime, time
from typing import Any

from foundation.errors import ReadError
from foundation.tabular import xls_worker
from foundation.tabular.cells import Cell, Fault, Grid, Sheet, damaged, moment_cell, number_cell, text_cell

MAGIC = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_SECONDS = 60


def read_xls(data: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", xls_worker.__file__]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise damaged() from None
    if done.returncode == xls_worker.PASSWORD_EXIT:
        raise ReadError.at("", "Die Arbeitsmappe hat ein Kennwort. Bitte ohne Kennwort speichern.")
    if done.returncode:
        raise ReadError.at(
            "", "Die Datei ist beschädigt, zu groß oder keine Excel-Arbeitsmappe. Bitte als xlsx speichern."
        )
    grid = Grid()
    for sheet in json.loads(done.stdout):
        for row, column, value in sheet["cells"]:
            grid.put(row, column, _cell(value))
        for row, column, shown in sheet["errors"]:
            grid.put(row, column, Fault.error(shown))
        for (first, column), (last, _) in sheet["merges"]:
            grid.merge_down(first, last, column)
        grid.close_sheet(sheet["name"], sheet["hidden"], frozenset(sheet["hidden_rows"]))
    return grid.sheets


def _cell(value: Any) -> Cell:
    match value:
        case bool():
            return value
        case str():
            return text_cell(value.replace("\0", " "))
        case {"date": iso}:
            return moment_cell(datetime.fromisoformat(iso))
        case {"time": iso}:
            return time.fromisoformat(iso)
    return number_cell(value)

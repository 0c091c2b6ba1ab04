"""Quantities after REB-VB 23.003, read from and written to DA11 and X31 files."""

from contracts.aufmass.reb.reading import RebFile, is_reb, read_reb
from contracts.aufmass.reb.translation import Entry
from contracts.aufmass.reb.writing import write_da11, write_x31

__all__ = [
    "Entry",
    "RebFile",
    "is_reb",
    "read_reb",
    "write_da11",
    "write_x31",
]

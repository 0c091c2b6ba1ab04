"""An LV from a file of any format that is read."""

from contracts.vertrag.lv.gaeb import is_gaeb, read_gaeb
from contracts.vertrag.lv.model import Lv
from contracts.vertrag.lv.spreadsheet import read_lv_table


def read_lv(data: bytes, decimal_sign: str | None = None) -> Lv:
    return read_gaeb(data) if is_gaeb(data) else read_lv_table(data, decimal_sign=decimal_sign)

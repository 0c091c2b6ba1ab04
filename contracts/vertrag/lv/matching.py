"""The key by which two files of one LV are matched."""

from contracts.vertrag.lv.oz import normal_key


def match_key(oz: str) -> tuple[str, ...]:
    """Blind to padding, but not to case: GAEB allows the indices `a` and `A` side by side."""
    return (*normal_key(oz), "".join(sign for sign in oz if sign.isalpha() or sign == "_"))

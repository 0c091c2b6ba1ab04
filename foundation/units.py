"""Units of an LV, whichever way they are spelled. Nothing is converted: kg is not t."""

import unicodedata

_SPELLINGS = {
    "t": "to tonne tonnen",
    "kg": "kilogramm",
    "m": "lfm lfdm meter",
    "cm": "",
    "km": "",
    "m²": "qm quadratmeter",
    "m³": "cbm kubikmeter",
    "ha": "hektar",
    "l": "ltr liter",
    "h": "std stunde stunden",
    "d": "tag tage",
    "Wo": "woche wochen",
    "Mt": "mon monat monate",
    "St": "stk stck stück stueck",
    "psch": "pau pausch pauschal pauschale psh",
}


def _key(text: str) -> str:
    return "".join(
        c for c in unicodedata.normalize("NFKC", text).casefold() if c not in ".^" and not c.isspace()
    )


_UNITS = {_key(spelling): unit for unit, others in _SPELLINGS.items() for spelling in (unit, *others.split())}


def known_unit(text: str) -> str | None:
    return _UNITS.get(_key(text))


def normalise_unit(text: str) -> str:
    """`to` gives `t`, `m2` gives `m²`. A unit that is not known stays as it is written."""
    return known_unit(text) or " ".join(text.split())


def same_unit(one: str, other: str) -> bool:
    return _key(normalise_unit(one)) == _key(normalise_unit(other))

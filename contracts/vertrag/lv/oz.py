"""Ordnungszahlen: their order, and finding the one that somebody wrote another way."""

import re
from collections import defaultdict
from collections.abc import Iterable

_PART = re.compile(r"[0-9]+|[^\W\d_]+")
_PLAIN = re.compile(r"[\w .\-/]+")
_DATE = re.compile(
    r"[0-3][0-9]\.[01][0-9]\.(19|20)[0-9]{2}|(19|20)[0-9]{2}-[01][0-9]-[0-3][0-9].*"
    r"|([0-9]{1,2}[. -]+)?(jan|feb|mrz|mär|mar|apr|mai|may|jun|jul|aug|sep|okt|oct|nov|dez|dec)"
    r"([. -]+[0-9]+)?",
    re.IGNORECASE,
)
_FRACTION = re.compile(r"[0-9]+,[0-9]+")
AS_TEXT = "Bitte die Spalte als Text formatieren und die OZ neu eingeben."


def normal_key(oz: str) -> tuple[str, ...]:
    """The parts without leading zeros: `1.10` and `01.0010.` give ("1", "10"), `1.10A` adds "a"."""
    return tuple(part.lstrip("0") or "0" for part in _PART.findall(oz.casefold()))


def sort_key(oz: str) -> str:
    """Sorts 1.2 before 1.10 and a section before its positions; at most three times the OZ's length.

    It has only digits and lower-case letters, since database collations pass over punctuation.
    """
    return "".join(f"{len(part):02}{part}" if part[0] <= "9" else f"9{part}0" for part in normal_key(oz))


def looks_like_date(text: str) -> bool:
    return bool(_DATE.fullmatch(text))


def turned_into_date(text: str) -> str:
    return f"„{text}“ ist ein Datum: Excel hat die OZ wohl umgewandelt. {AS_TEXT}"


class OzIndex:
    def __init__(self, ozs: Iterable[str]) -> None:
        self._exact = set(ozs)
        self._by_key: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
        self._by_number: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
        for oz in sorted(self._exact):
            self._by_key[normal_key(oz)].append(oz)
            for number in _as_numbers(oz):
                self._by_number[number].append(oz)

    def find(self, text: str, *, from_number: bool = False) -> str:
        """The OZ as the LV writes it, or a ValueError in German.

        `from_number` says that the text comes from a number cell, which drops closing zeros.
        """
        text = " ".join(text.split())[:100]
        if not text:
            raise ValueError("Die OZ fehlt.")
        if _FRACTION.fullmatch(text):
            text, from_number = text.replace(",", "."), True
        found = self._by_key.get(normal_key(text), []) if _PLAIN.fullmatch(text) else []
        whole, _, fraction = text.partition(".")
        cut = [oz for oz in self._by_number.get((whole.lstrip("0"), fraction), []) if oz not in found]
        if cut and (from_number or not found):
            lead = "steht als Zahl in der Zelle" if from_number else "gibt es im LV nicht"
            raise ValueError(
                f"„{text}“ {lead}. Excel lässt bei Zahlen Nullen weg; "
                f"gemeint sein kann {_either(found + cut)}. {AS_TEXT}"
            )
        if text in self._exact:
            return text
        if len(found) > 1:
            raise ValueError(f"Die OZ „{text}“ ist nicht eindeutig: {_either(found)}?")
        if found:
            return found[0]
        if looks_like_date(text):
            raise ValueError(turned_into_date(text))
        raise ValueError(f"Die OZ „{text}“ gibt es im LV nicht.")


def _as_numbers(oz: str) -> set[tuple[str, str]]:
    """Whole part and decimals of the numbers that Excel makes of an OZ, typed in full or in short."""
    parts = _PART.findall(oz)
    if len(parts) < 2 or not all(part[0] <= "9" for part in parts):
        return set()
    numbers = {("".join(parts).lstrip("0"), "")}
    if len(parts) == 2:
        numbers |= {(parts[0].lstrip("0"), end) for end in (parts[1].rstrip("0"), parts[1].strip("0"))}
    return numbers


def _either(ozs: list[str]) -> str:
    return " oder ".join(ozs[:5])

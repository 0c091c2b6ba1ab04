"""Numbers, flags and texts of a draft, checked; and the notes for the preview."""

import re
from collections import defaultdict
from decimal import Decimal

from contracts.vertrag.lv.gaeb.draft import Fields
from contracts.vertrag.lv.notes import naming
from foundation.errors import ReadError
from foundation.money import round_half_up

_NUMBER = re.compile(r"[+-]?(?:0{0,20}[0-9]{1,12}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})")
_NUMBERS = {
    "Qty": ("Menge", 3),
    "SubQty": ("Teilmenge", 3),
    "UP": ("Einheitspreis", 3),
    "IT": ("Gesamtbetrag", 2),
    "Markup": ("Zuschlag", 6),
    "DiscountPcnt": ("Nachlass in Prozent", 6),
    "DiscountAmt": ("Nachlass", 2),
    "Total": ("Summe", 2),
    "TotAfterDisc": ("Summe nach Nachlass", 2),
    "TotalLSUM": ("Pauschalsumme", 2),
    "ALNSerNo": ("Nummer der Wahlposition", 0),
    "ALNBSerNo": ("Nummer des Wahlbereichs", 0),
}
_STATED_SUMS = ("IT", "Total", "TotAfterDisc")
# Programs that compute in binary write 12.3 as 12.300000000000001.
_FLOAT_NOISE = Decimal("1e-9")
_FLAGS = {"yes": True, "true": True, "1": True, "j": True, "ja": True}
_FLAGS |= dict.fromkeys(("no", "false", "0", "n", "nein"), False)
_UNSTORABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")
_BLANK_LINES = re.compile(r"\n{3,}")


class Notes:
    """One sentence for each finding, naming the first places where it applies."""

    def __init__(self) -> None:
        self._places: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, finding: str, place: str) -> None:
        self._places[finding].append(place)

    def sentences(self) -> list[str]:
        return [naming(finding, places) for finding, places in self._places.items()]


class Values:
    """The fields of one position or section."""

    def __init__(self, fields: Fields, place: str, notes: Notes) -> None:
        self._fields, self._place, self._notes = fields, place, notes

    def number(self, key: str) -> Decimal | None:
        text = self._fields.get(key)
        if not text:
            return None
        name, places = _NUMBERS[key]
        if not _NUMBER.fullmatch(text):
            raise ReadError.at(
                f"{self._place} ({name})", f"„{one_line(text[:40])}“ ist keine zulässige Zahl."
            )
        value = Decimal(text)
        if len(text.partition(".")[2]) > places:
            exact, value = value, round_half_up(value, places)
            if key not in _STATED_SUMS and abs(value - exact) > _FLOAT_NOISE:
                raise ReadError.at(
                    f"{self._place} ({name})",
                    f"„{text}“ hat mehr als {places} Nachkommastellen. Gerundet wird nicht.",
                )
            if value != exact:
                self._notes.add(f"{name} auf {places} Nachkommastellen gerundet", f"{text} ({self._place})")
        return value if value else value.copy_abs()

    def flag(self, key: str) -> bool:
        text = self._fields.get(key)
        if not text:
            return False
        if text.lower() not in _FLAGS:
            raise self._unknown(key, text)
        return _FLAGS[text.lower()]

    def choice(self, key: str, *allowed: str) -> str:
        text = self._fields.get(key)
        if not text:
            return ""
        for value in allowed:
            if value.lower() == text.lower():
                return value
        raise self._unknown(key, text)

    def _unknown(self, key: str, text: str) -> ReadError:
        return ReadError.at(
            f"{self._place} ({key})", f"Das Kennzeichen „{one_line(text[:40])}“ ist unbekannt."
        )


def one_line(text: str) -> str:
    return " ".join(_UNSTORABLE.sub(" ", text).split())


def paragraphs(text: str) -> str:
    lines = _UNSTORABLE.sub(" ", text).split("\n")
    return _BLANK_LINES.sub("\n\n", "\n".join([line.strip() for line in lines])).strip()

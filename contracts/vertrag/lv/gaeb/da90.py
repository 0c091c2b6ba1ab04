"""GAEB 90: records of 80 columns, with the record type in the first two. Columns count from 1."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from io import StringIO

from contracts.vertrag.lv.gaeb.build import build
from contracts.vertrag.lv.gaeb.charset import decode_legacy
from contracts.vertrag.lv.gaeb.draft import Draft, Fields, Group, Item, Mask, repeated
from contracts.vertrag.lv.gaeb.values import one_line
from contracts.vertrag.lv.model import Lv
from foundation.errors import ReadError
from foundation.money import HUNDRED

_WIDTH = 80
_FIRST = re.compile(rb"T[01]|00|[78][0-9]")
_HEADER = re.compile(rb"(?:\A|[\r\n]|(?<=[0-9]{6}))00[^\r\n;]{8}8[0-9][^\r\n]{50,70}?P")
_PREAMBLE = re.compile(rb"T0 {72}[0-9]{6}")
_MASK = re.compile(r"(1*)(2*)(3*)(4*)(5*)(P+)(I?)[0 ]*")
_RECORD_TYPE = re.compile(r"[0-9T][0-9]")
_DIGITS = re.compile(r" *[0-9]+")
_ENDS_POSITION = frozenset({"10", "11", "20", "31", "32", "33", "41", "42"})


@dataclass(frozen=True, slots=True)
class _Record:
    line: int
    content: str

    def at(self, first: int, last: int | None = None) -> str:
        return self.content[first - 1 : last or first]

    def text(self, first: int, last: int) -> str:
        return self.at(first, last).strip()

    def fault(self, column: int, cause: str) -> ReadError:
        return ReadError.at(f"Zeile {self.line}, Spalte {column}", cause)

    def code(self, column: int, allowed: str) -> str:
        code = self.at(column).upper()
        if code != " " and code not in allowed:
            raise self.fault(column, f"Das Kennzeichen „{one_line(code)}“ ist unbekannt.")
        return code

    def number(self, first: int, last: int, places: int, *, signed: bool = True) -> str:
        """A number with implied decimals, its sign in the column before. Empty if the field is blank."""
        digits = self.at(first, last)
        if digits.isspace():
            return ""
        if not _DIGITS.fullmatch(digits):
            raise self.fault(first, f"„{one_line(digits)}“ ist keine rechtsbündige Zahl.")
        sign = "-" if signed and self.code(first - 1, "+-0") == "-" else ""
        return f"{sign}{Decimal(digits).scaleb(-places):f}"

    def discount(self, first: int) -> str:
        """The percentage behind a factor such as 0,970000. Zeros stand for no factor."""
        factor = Decimal(self.number(first, first + 6, 6, signed=False) or 0)
        return f"{(1 - factor) * HUNDRED:f}" if factor else ""

    def terms(self, total: str, factor: int, amount: int) -> Fields:
        """A sum with its factor, its Auf- or Abgebot and its lump sum."""
        change = self.number(amount, amount + 11, 2)
        return {
            "Total": total,
            "DiscountPcnt": self.discount(factor),
            "DiscountAmt": change and f"{-Decimal(change):f}",
            "TotalLSUM": self.number(amount + 13, amount + 24, 2),
        }


def recognises(head: bytes) -> bool:
    return bool(_PREAMBLE.match(head) or (_FIRST.match(head) and _HEADER.search(head)))


def read(data: bytes) -> Lv:
    records = _records(decode_legacy(data, "cp850"))
    header = next((record for record in records if record.at(1, 2) == "00"), None)
    if header is None:
        raise ReadError.at("Dateiende", "Die Datei ist unvollständig: Der Eröffnungssatz (00) fehlt.")
    reader = _Reader(Draft(f"GAEB 90 (D{header.at(11, 12)})", header.at(11, 12)), _mask(header))
    for record in records:
        if record.at(1, 2) == "99":
            reader.close(record)
            if (extra := next(records, None)) is not None:
                raise extra.fault(1, "Nach dem Abschlusssatz (99) folgen weitere Sätze.")
            return build(reader.draft)
        reader.take(record)
    raise ReadError.at("Dateiende", "Die Datei ist unvollständig: Der Abschlusssatz (99) fehlt.")


def _records(text: str) -> Iterator[_Record]:
    text = text.rstrip("\x1a\0\n ").lstrip(" ")
    lines: Iterator[str] = StringIO(text)
    if "\n" not in text:
        lines = (text[start : start + _WIDTH] for start in range(0, len(text), _WIDTH))
    numbered = False
    for number, line in enumerate(lines, 1):
        content = line.rstrip("\n ")
        if not content.strip():
            continue
        if len(content) < _WIDTH == len(content.encode()):
            # Padded by bytes, not by letters: the record number has slipped to the left.
            content = content[:-6].ljust(_WIDTH - 6) + content[-6:]
        record = _Record(number, content.ljust(_WIDTH))
        kind = record.at(1, 2)
        if not _RECORD_TYPE.fullmatch(kind):
            raise record.fault(1, "Die Zeile ist kein Satz in GAEB 90.")
        if len(content) > _WIDTH and (kind not in ("25", "26") or len(content) > _WIDTH + 10):
            raise record.fault(_WIDTH + 1, "Der Satz ist länger als 80 Zeichen.")
        if kind == "99" and len(content) < (_WIDTH if numbered else _WIDTH - 6):
            raise record.fault(len(content), "Die Datei ist unvollständig: Der Abschlusssatz (99) bricht ab.")
        numbered = len(content) == _WIDTH
        yield record


def _mask(header: _Record) -> Mask:
    found = _MASK.fullmatch(header.at(63, 71).upper())
    if not found:
        raise header.fault(63, f"„{one_line(header.at(63, 71))}“ ist keine gültige OZ-Maske.")
    *levels, number, index = map(len, found.groups())
    return Mask(tuple(filter(None, levels)), number, index)


@dataclass
class _Texts:
    number: str = ""
    short: list[str] = field(default_factory=list)
    long: list[str] = field(default_factory=list)


class _Reader:
    def __init__(self, draft: Draft, mask: Mask) -> None:
        self.draft, self._mask = draft, mask
        self._lot = ""
        self._group: Group | None = None
        self._title: list[str] = []
        self._item: Item | None = None
        self._item_oz = ""
        self._texts: list[_Texts] = []
        self._remarks = 0
        self._last_line_number = ""
        self._has_gap = False

    def take(self, record: _Record) -> None:
        kind = record.at(1, 2)
        self._watch_numbering(record)
        if kind in _ENDS_POSITION:
            self._finish()
        match kind:
            case "00":
                raise repeated(record.line, "Der Eröffnungssatz (00)")
            case "01":
                self.draft.title = record.text(3, 42)
            case "02":
                self.draft.title = self.draft.title or record.text(3, 62)
            case "04":
                self.draft.bidder = self.draft.bidder or record.text(3, 62)
            case "08":
                self.draft.currency = record.text(3, 8)
            case "10":
                self._lot = record.text(3, 4)
                self._lot_group(record).title = record.text(5, 44)
            case "11":
                self._open_section(record)
            case "12":
                self._title.append(record.text(3, 42))
            case "21":
                self._open_position(record)
            case "22" | "23":
                self._price(record)
            case "24" | "25" | "26" | "28" if self._item:
                self._text(record)
            case "32":
                self._section(record, record.terms(record.number(13, 24, 2), 25, 33))
            case "33":
                self._lot_group(record).fields |= record.terms(record.number(5, 16, 2, signed=False), 17, 41)
                self._lot = ""

    def close(self, record: _Record) -> None:
        self._watch_numbering(record)
        self._finish()
        self.draft.totals = record.terms(record.number(3, 14, 2, signed=False), 15, 39)
        stated, found = int(record.number(70, 74, 0, signed=False) or 0), len(self.draft.items)
        if stated not in (0, found, found + self._remarks):
            finding = f"Der Abschlusssatz nennt {stated} Positionen, die Datei enthält {found}."
            if self._has_gap:
                raise record.fault(70, f"{finding} Es fehlen Sätze.")
            self.draft.notes.append(finding)
        elif self._has_gap:
            self.draft.notes.append(
                "Die Satznummern der Datei sind nicht fortlaufend. Es können Sätze fehlen."
            )

    def _watch_numbering(self, record: _Record) -> None:
        before, now = self._last_line_number, record.text(75, 80)
        if before.isdecimal() and now.isdecimal() and int(now) > int(before) + 1:
            self._has_gap = True
        self._last_line_number = now

    def _lot_group(self, record: _Record) -> Group:
        if not record.text(3, 4):
            raise record.fault(3, "Die Losnummer fehlt.")
        return self.draft.open_group(None, record.text(3, 4), record.line)

    def _split(self, record: _Record) -> tuple[list[str], str, str]:
        """Columns that the mask leaves unused hold blanks or zeros."""
        oz, used = record.at(3, 11), sum(self._mask.levels) + self._mask.number + self._mask.index
        return self._mask.split(oz[:used] + oz[used:].strip("0 "), record.line)

    def _section(self, record: _Record, fields: Fields) -> Group | None:
        levels, number, _ = self._split(record)
        while number and len(levels) > 1 and not levels[-1].strip("0"):
            levels.pop()  # The position's digits are filled with zeros, so the lower levels are too.
        levels = list(filter(None, [self._lot, *levels]))
        parent = self.draft.open_path(levels[:-1], record.line)
        return self.draft.open_level(parent, "".join(levels[-1:]), record.line, fields)

    def _open_section(self, record: _Record) -> None:
        self._group = self._section(record, {"ALNBSerNo": "1"} if record.at(12) == "A" else {})

    def _start_item(self, record: _Record, fields: Fields) -> Item:
        self._finish()
        levels, number, index = self._split(record)
        group = self.draft.open_path([self._lot, *levels], record.line)
        self._item = self.draft.add_item(group, number, index, record.line, fields)
        self._item_oz, self._texts = record.at(3, 11), [_Texts()]
        return self._item

    def _open_position(self, record: _Record) -> None:
        if record.at(14) == "H":
            self._finish()
            self._remarks += 1
            return
        kind, markup = record.code(12, "NGAS"), record.code(20, "EZN")
        fields = {
            "Qty": record.number(24, 34, 3),
            "QU": record.text(35, 38),
            "Provis": {"E": "WithoutTotal", "M": "WithTotal"}.get(record.code(13, "NEM"), ""),
            "ALNSerNo": "1" if kind == "A" else "",
            "HourIt": "Yes" if kind == "S" else "",
            "MarkupIt": "Yes" if markup == "E" else "",
            "MarkupType": "IdentAsMark",
            "QtyTBD": "Yes" if record.at(22) == "X" else "",
            "NotAppl": "Yes" if record.at(62) == "R" else "",
        }
        self._start_item(record, fields).is_markup = markup == "Z"

    def _price(self, record: _Record) -> None:
        """Record 23, or an estimate in 22. A bid has these alone, without a record 21."""
        percent = record.number(57, 61, 2)
        item = self._item
        if item is None or self._item_oz != record.at(3, 11):
            if self.draft.phase != "84":
                raise record.fault(3, "Zu diesem Preis fehlt die Position (Satz 21).")
            item = self._start_item(record, {})
            item.is_markup = bool(Decimal(percent or 0))
        if item.fields.get("PriceRecord") == record.at(1, 2):
            raise repeated(record.line, f"Der Preis zur OZ {item.oz}")
        price = record.number(13, 22, 2)
        item.fields |= {
            "PriceRecord": record.at(1, 2),
            "UP": price and price + record.code(23, "0123456789").strip(),
            "IT": record.number(25, 36, 2),
            "DiscountPcnt": record.discount(49),
            "Markup": percent,
        }
        offered = record.number(38, 48, 3)
        if Decimal(offered or 0) and (item.fields.get("QtyTBD") or not item.fields.get("Qty")):
            item.fields["Qty"] = offered

    def _text(self, record: _Record) -> None:
        kind, texts = record.at(1, 2), self._texts[-1]
        if kind == "24":
            self._texts.append(_Texts(record.text(3, 4)))
        elif kind == "25":
            texts.short.append(record.text(3, 72))
        else:
            texts.long.append(record.text(6, 74) if kind == "26" else record.text(3, 57))

    def _finish(self) -> None:
        """Hand the collected lines to the section or position that they follow."""
        if self._group and self._title:
            self._group.title = self._group.title or " ".join(self._title)
        if self._item:
            own, *subs = self._texts
            self._item.short, self._item.long = " ".join(own.short), "\n".join(own.long)
            for sub in subs:
                self._item.add_sub_description(sub.number, " ".join(sub.short), "\n".join(sub.long))
        self._group, self._title, self._item = None, [], None

"""From a draft to the LV: the rules that all three formats share."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import TypedDict

from contracts.vertrag.lv.gaeb.draft import Draft, Item, repeated
from contracts.vertrag.lv.gaeb.values import Notes, Values, one_line, paragraphs
from contracts.vertrag.lv.gaeb.zuschlag import with_bases
from contracts.vertrag.lv.matching import match_key
from contracts.vertrag.lv.model import Art, Lv, LvPosition, LvSection
from contracts.vertrag.lv.notes import price_notes
from foundation.errors import ReadError
from foundation.money import HUNDRED, percent_of

_LUMP_UNITS = {"psch", "pschl", "pausch", "pauschal", "pau", "paus"}
_EURO = {"", "eur", "euro", "€"}
_SHORT_LENGTH = 100
_NACHTRAG_STATES = ("Recog", "Filed", "Offered", "Withdrawn", "Rejected", "ObjToRecj", "FormAckn", "Approved")


class _Terms(TypedDict):
    nachlass_prozent: Decimal | None
    nachlass_betrag: Decimal | None
    pauschale: Decimal | None


@dataclass(frozen=True)
class _Status:
    """Why something stays out of the sum. A section hands this down to all that is below."""

    wahl: bool = False
    dropped: bool = False


def build(draft: Draft) -> Lv:
    if not draft.items:
        raise ReadError.at("", "Das Leistungsverzeichnis enthält keine Position.")
    notes = Notes()
    status: dict[str | None, _Status] = {None: _Status()}
    sections = []
    for group in draft.groups.values():
        values = Values(group.fields, f"Abschnitt {group.oz}", notes)
        own = status[group.oz] = _status(values, status[group.parent], "ALNBSerNo", "NotApplBoQ")
        counts = not (own.wahl or own.dropped)
        title = one_line(group.title)
        sections.append(LvSection(group.oz, title, group.parent, in_summe=counts, **_terms(values)))
    _refuse_repeats(draft.items)
    positions = [_position(item, status[item.group], draft.phase, notes) for item in draft.items]
    positions = with_bases(draft.items, positions, draft.phase, notes)
    totals = Values(draft.totals, "LV-Summe", notes)
    terms = _terms(totals)
    lv = Lv(
        tuple(positions),
        tuple(sections),
        format=draft.format,
        titel=one_line(draft.title),
        bieter=one_line(draft.bidder),
        summe_laut_datei=_stated_net(totals, terms),
        **terms,
    )
    if draft.phase in ("81", "83"):
        lv = _without_placeholder_prices(lv)
    return replace(lv, hinweise=(*draft.notes, *_remarks(draft, lv), *notes.sentences()))


def _remarks(draft: Draft, lv: Lv) -> Iterable[str]:
    if draft.currency.lower() not in _EURO:
        yield f"Die Währung ist „{one_line(draft.currency[:20])}“. Die Beträge sind nicht umgerechnet."
    yield from price_notes(lv)


def _refuse_repeats(items: list[Item]) -> None:
    seen = set()
    for item in items:
        key = match_key(item.oz)
        if key in seen:
            raise repeated(item.line, f"Die OZ {item.oz}")
        seen.add(key)


def _status(values: Values, above: _Status, alternative: str, dropped: str) -> _Status:
    accepted = values.choice("Accepted", "AltAccept", "BasReject")
    wahl = accepted == "BasReject" or (bool(values.number(alternative)) and accepted != "AltAccept")
    refused = values.choice("COStatus", *_NACHTRAG_STATES) in ("Withdrawn", "Rejected")
    if not (wahl or values.flag(dropped) or refused):
        return above
    return _Status(above.wahl or wahl, above.dropped or values.flag(dropped) or refused)


def _terms(values: Values) -> _Terms:
    """A lump sum is final. Where a discount is given both ways, the amount only spells out the percentage."""
    lump_sum = values.number("TotalLSUM") or None
    percent = values.number("DiscountPcnt") or None
    amount = values.number("DiscountAmt") or None
    if lump_sum is not None:
        percent = amount = None
    elif percent and amount:
        total = values.number("Total")
        if total is None or percent_of(total, percent) == amount:
            amount = None
    return {"nachlass_prozent": percent, "nachlass_betrag": amount, "pauschale": lump_sum}


def _stated_net(totals: Values, terms: _Terms) -> Decimal | None:
    """The file's sum after its last discount, so that it compares with ours."""
    if stated := terms["pauschale"] or totals.number("TotAfterDisc"):
        return stated
    total = totals.number("Total")
    if total is None:
        return None
    return (
        total - percent_of(total, terms["nachlass_prozent"] or Decimal(0)) - (terms["nachlass_betrag"] or 0)
    )


def _position(item: Item, above: _Status, phase: str, notes: Notes) -> LvPosition:
    values = Values(item.fields, item.place, notes)
    status = _status(values, above, "ALNSerNo", "NotAppl")
    bedarf = values.choice("Provis", "WithTotal", "WithoutTotal")
    menge, ep, stated = values.number("Qty"), values.number("UP"), values.number("IT")
    unit = one_line(item.fields.get("QU", ""))
    if values.flag("QtyTBD"):
        menge, lump = menge or None, False
    else:
        lump = values.flag("LumpSumItem") or (unit.lower().rstrip(".") in _LUMP_UNITS and menge in (None, 1))
    if lump and menge is None:
        menge = Decimal(1)
    if lump and ep is None and menge == 1 and not item.fields.get("DiscountPcnt"):
        ep = stated
    ordered = values.flag("ProvisAccpt") and bool(stated)
    if item.fields.get("CONo", "").strip("0"):
        notes.add("Als Nachtrag gekennzeichnet", item.oz)
    discount = values.number("DiscountPcnt") or None
    if discount and discount > HUNDRED:
        raise ReadError.at(item.place, "Der Nachlass ist größer als 100 %.")
    long = paragraphs("\n\n".join([item.long, *item.subs]))
    short = one_line(item.short) or (_first_words(long) if unit or phase != "84" else "")
    return LvPosition(
        item.oz,
        short,
        None if item.is_markup else menge,
        unit,
        None if item.is_markup else ep,
        _art(item, status, bool(bedarf), values.flag("HourIt"), lump),
        item.group,
        long,
        in_summe=not (status.wahl or status.dropped or (bedarf == "WithoutTotal" and not ordered)),
        entfaellt=status.dropped,
        nachlass_prozent=discount,
        zuschlag_prozent=values.number("Markup") if item.is_markup else None,
        betrag_laut_datei=stated,
    )


def _art(item: Item, status: _Status, bedarf: bool, hourly: bool, lump: bool) -> Art:
    if item.is_markup:
        return Art.ZUSCHLAG
    if status.wahl:
        return Art.WAHL
    if bedarf:
        return Art.BEDARF
    if hourly:
        return Art.STUNDENLOHN
    return Art.PAUSCHAL if lump else Art.NORMAL


def _first_words(long: str) -> str:
    """A stand-in for a missing short text."""
    start = one_line(long[: 4 * _SHORT_LENGTH])
    return start if len(start) <= _SHORT_LENGTH else start[:_SHORT_LENGTH].rsplit(" ", 1)[0] + " …"


def _without_placeholder_prices(lv: Lv) -> Lv:
    """Some programs fill the price fields of a tender with zeros."""
    if lv.summe_laut_datei or any(p.ep or p.betrag_laut_datei for p in lv.positionen):
        return lv
    positions = tuple(
        p if p.ep is None and p.betrag_laut_datei is None else replace(p, ep=None, betrag_laut_datei=None)
        for p in lv.positionen
    )
    return replace(lv, positionen=positions, summe_laut_datei=None)

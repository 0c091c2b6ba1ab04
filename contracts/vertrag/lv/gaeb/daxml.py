"""GAEB DA XML 3.0 to 3.3. Elements are known by their local name, since the namespace differs by version."""

import re
from collections.abc import Iterator

from lxml.etree import _Element as Element

from contracts.vertrag.lv.gaeb.build import build
from contracts.vertrag.lv.gaeb.draft import MAX_LEVELS, Draft, Fields, repeated, too_deep
from contracts.vertrag.lv.gaeb.values import one_line
from contracts.vertrag.lv.model import Lv
from foundation.errors import ReadError
from foundation.files.xml import parse_xml

_PROLOG = re.compile(rb"\s*+(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*+)?>)", re.DOTALL)
_ROOT = re.compile(rb"\s*<(?:[\w.-]+:)?GAEB[\s>]")
_QUANTITIES = re.compile(rb"<(?:[\w.-]{1,40}:)?QtyDeterm[\s>]|/DA31/")
_AWARD = re.compile(rb"<(?:[\w.-]{1,40}:)?Award[\s>]")
_PHASE_IN_NAMESPACE = re.compile(r"/DA([0-9]{2})")
_TERMS = frozenset({"Total", "DiscountPcnt", "DiscountAmt", "TotAfterDisc", "TotalLSUM"})
_GROUP_FIELDS = frozenset({"ALNBSerNo", "Accepted", "NotApplBoQ", "COStatus"})
_ITEM_FIELDS = frozenset(
    {"Qty", "QtyTBD", "QU", "UP", "IT", "DiscountPcnt", "Markup", "MarkupType", "MarkupIt", "LumpSumItem"}
    | {"HourIt", "Provis", "ProvisAccpt", "ALNSerNo", "Accepted", "NotAppl", "CONo", "COStatus"}
)
_BLOCKS = frozenset({"p", "div", "li", "tr", "table", "ul", "ol"})
_NO_TEXT = frozenset({"image", "attachment", "ComplBodyDec", "ComplBodyInt", "OutlTSA", "OutlTSB"})
_MAX_TEXT_DEPTH = 60


def recognises(head: bytes) -> bool:
    start = 0
    while prolog := _PROLOG.match(head, start):
        start = prolog.end()
    if not _ROOT.match(head, start):
        return False
    return bool(_AWARD.search(head, start)) or not _QUANTITIES.search(head, start)


def read(data: bytes) -> Lv:
    root = parse_xml(data)
    award = _only(root, "Award")
    boq = None if award is None else _only(award, "BoQ")
    if award is None or boq is None:
        raise ReadError.at("", "Die GAEB-Datei enthält kein Leistungsverzeichnis der Phasen 80 bis 87.")
    named = _PHASE_IN_NAMESPACE.search(str(root.tag))
    phase = _value(award, "DP")[:2] or (named[1] if named else "")
    version = _value(root, "GAEBInfo/Version")[:5]
    draft = Draft(one_line(f"GAEB DA XML {version} (X{phase})"), phase)
    titles = (_value(boq, "BoQInfo/LblBoQ"), _value(root, "PrjInfo/LblPrj"), _value(boq, "BoQInfo/Name"))
    draft.title = next(filter(None, titles), "") or _value(root, "PrjInfo/NamePrj")
    draft.bidder = _value(award, "CTR/Address/Name1")
    draft.currency = _value(award, "AwardInfo/Cur") or _value(root, "PrjInfo/Cur")
    for totals in boq.iterfind("{*}BoQInfo/{*}Totals"):
        _collect(totals, _TERMS, draft.totals)
    _read_body(boq, None, 0, draft)
    if sum(1 for _ in root.iter("{*}Item", "{*}MarkupItem")) != len(draft.items):
        raise ReadError.at("", "Die Datei enthält Positionen außerhalb der Gliederung des LV.")
    return build(draft)


def _children(element: Element) -> Iterator[tuple[str, Element]]:
    for child in element.iterchildren("{*}*"):
        yield str(child.tag).rpartition("}")[2], child


def _only(element: Element, name: str) -> Element | None:
    found = element.findall("{*}" + name)
    if len(found) > 1:
        raise repeated(_line(found[1]), f"Das Element {name}")
    return found[0] if found else None


def _line(element: Element) -> int:
    line: int | None = element.sourceline  # type: ignore[assignment]
    return line or 0


def _value(element: Element, path: str) -> str:
    return (element.findtext("{*}" + path.replace("/", "/{*}")) or "").strip()


def _put(fields: Fields, name: str, element: Element) -> None:
    if name in fields:
        raise repeated(_line(element), f"Die Angabe {name}")
    if len(element):
        raise ReadError.at(f"Zeile {_line(element)}", f"Die Angabe {name} ist kein einfacher Wert.")
    fields[name] = (element.text or "").strip()


def _collect(element: Element, names: frozenset[str], fields: Fields) -> None:
    for name, child in _children(element):
        if name in names:
            _put(fields, name, child)


def _read_body(element: Element, group: str | None, depth: int, draft: Draft) -> None:
    if depth > 2 * MAX_LEVELS + 2:
        raise too_deep(_line(element))
    for name, child in _children(element):
        if name in ("Item", "MarkupItem"):
            _read_item(child, name == "MarkupItem", group, draft)
        elif name in ("BoQBody", "Itemlist"):
            _read_body(child, group, depth + 1, draft)
        elif name == "BoQCtgy":
            _read_body(child, _open_group(child, group, draft), depth + 1, draft)


def _open_group(element: Element, parent: str | None, draft: Draft) -> str | None:
    fields: Fields = {}
    _collect(element, _GROUP_FIELDS, fields)
    for totals in element.iterfind("{*}Totals"):
        _collect(totals, _TERMS, fields)
    known = len(draft.groups)
    group = draft.open_level(parent, element.get("RNoPart", "").strip(), _line(element), fields)
    if group is None:
        return parent
    if len(draft.groups) == known:
        raise repeated(_line(element), f"Der Abschnitt {group.oz}")
    group.title = _text(element.find("{*}LblTx"))
    return group.oz


def _read_item(element: Element, is_markup: bool, group: str | None, draft: Draft) -> None:
    number, index = element.get("RNoPart", "").strip(), element.get("RNoIndex", "").strip()
    item = draft.add_item(group, number, index, _line(element), {})
    item.is_markup, item.ref = is_markup, element.get("ID", "")
    for name, child in _children(element):
        if name in _ITEM_FIELDS:
            _put(item.fields, name, child)
        elif name == "Description":
            item.short, item.long = _description(child)
        elif name == "SubDescr":
            short, long = _description(child)
            item.add_sub_description(_value(child, "SubDNo"), short, long)
        elif name == "MarkupSubQty":
            for target in child.iterfind("{*}RefItem"):
                item.listed.append((target.get("IDRef", ""), _value(child, "SubQty")))


def _description(element: Element) -> tuple[str, str]:
    short: list[str] = []
    long: list[str] = []
    for part in element.iter("{*}OutlineText", "{*}DetailTxt"):
        _write(part, long if str(part.tag).endswith("DetailTxt") else short, 0)
    return "".join(short), "".join(long)


def _text(element: Element | None) -> str:
    out: list[str] = []
    if element is not None:
        _write(element, out, 0)
    return "".join(out)


def _write(element: Element, out: list[str], depth: int, in_span: bool = False) -> None:
    """Formatted text as plain text. White space outside a span only indents the file."""
    if depth > _MAX_TEXT_DEPTH:
        raise too_deep(_line(element))
    if (text := element.text) and (in_span or not text.isspace()):
        out.append(text)
    for child in element:
        name = str(child.tag).rpartition("}")[2]
        if name == "span" and not len(child):
            out.append(child.text or "")
        elif name == "br":
            out.append("\n")
        elif name in _BLOCKS:
            if out and not out[-1].endswith("\n"):
                out.append("\n")
            _write(child, out, depth + 1)
            out.append("\n")
        elif name == "td":
            cell: list[str] = []
            _write(child, cell, depth + 1)
            out.append(one_line("".join(cell)) + "\t")
        elif name == "TextComplement":
            out.append(f" {_complement(child, depth)} ")
        elif name not in _NO_TEXT:
            _write(child, out, depth + 1, in_span or name == "span")
        if (tail := child.tail) and (in_span or not tail.isspace()):
            out.append(tail)


def _complement(element: Element, depth: int) -> str:
    """A gap that the authority or the bidder fills in: caption, content and what follows."""
    out: list[str] = []
    for name, part in _children(element):
        if name not in _NO_TEXT:
            _write(part, out, depth + 1)
            out.append(" ")
    return one_line("".join(out))

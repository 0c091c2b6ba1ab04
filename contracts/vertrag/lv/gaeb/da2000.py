"""GAEB 2000: nested `#begin[X]` … `#end[X]` with `[Key]value[end]`, keys in any case."""

import re
from dataclasses import dataclass, field

from striprtf.striprtf import rtf_to_text

from contracts.vertrag.lv.gaeb.build import build
from contracts.vertrag.lv.gaeb.charset import decode_legacy
from contracts.vertrag.lv.gaeb.draft import MAX_LEVELS, Draft, Fields, Mask, repeated, too_deep
from contracts.vertrag.lv.gaeb.values import one_line
from contracts.vertrag.lv.model import Lv
from foundation.errors import ReadError

_START = re.compile(rb"(?:\A|[\r\n])[ \t]*#begin\[GAEB\]", re.IGNORECASE)
_ROOT = re.compile(r"#begin\[GAEB\]", re.IGNORECASE)
_TOKEN = re.compile(r"\s*(?:#(begin|end))?\[([^\[\]\r\n]{1,80})\]", re.IGNORECASE)
_VALUE_END = re.compile(r"\[end\]", re.IGNORECASE)
_STRUCTURE = re.compile(
    r"^[ \t]*(?:#(?:begin|end)\[|\[(?:OZ|Menge|ME|EP|GB)\])", re.IGNORECASE | re.MULTILINE
)
_PICTURE_DATA = re.compile(r"[0-9a-fA-F]{64}[0-9a-fA-F\n]*")
_NOT_TEXT = re.compile(r"\\(?:fonttbl|fldinst)", re.IGNORECASE)
_MAX_TOKENS = 3_000_000

_TERMS = {
    "summe": "Total",
    "nachlassproz": "DiscountPcnt",
    "nachlassabs": "DiscountAmt",
    "summenachnl": "TotAfterDisc",
    "summepsch": "TotalLSUM",
}
_GROUP_FIELDS = _TERMS | {"zzvlfdnr": "ALNBSerNo", "beauftragt": "Accepted", "entf": "NotApplBoQ"}
_ITEM_FIELDS = {
    "menge": "Qty",
    "frmenge": "QtyTBD",
    "me": "QU",
    "ep": "UP",
    "gb": "IT",
    "nachlassproz": "DiscountPcnt",
    "zuschlag": "Markup",
    "zuschlart": "MarkupType",
    "bezuschl": "MarkupIt",
    "stpos": "HourIt",
    "bedarf": "Provis",
    "bedarfauftr": "ProvisAccpt",
    "zzlfdnr": "ALNSerNo",
    "beauftragt": "Accepted",
    "entf": "NotAppl",
    "nachtrnr": "CONo",
    "nachtrstatus": "COStatus",
}
_CODES = {
    "Provis": {"E": "WithoutTotal", "M": "WithTotal", "N": ""},
    "Accepted": {"B": "AltAccept", "Z": "BasReject", "N": ""},
    "MarkupType": {"Z": "IdentAsMark", "A": "AllInCat", "P": "ListInSubQty"},
    "COStatus": dict.fromkeys("0123678", "") | {"4": "Withdrawn", "5": "Rejected"},
}


@dataclass(slots=True)
class _Node:
    name: str
    line: int
    values: dict[str, list[str]] = field(default_factory=dict)
    children: list["_Node"] = field(default_factory=list)

    def all(self, name: str) -> list["_Node"]:
        return [child for child in self.children if child.name == name]

    def child(self, name: str) -> "_Node":
        """The one child of that name, or an empty stand-in."""
        found = self.all(name)
        if len(found) > 1:
            raise repeated(found[1].line, f"Der Block {name}")
        return found[0] if found else _Node(name, self.line)

    def raw(self, key: str) -> str:
        found = self.values.get(key, [""])
        if len(found) > 1:
            raise repeated(self.line, f"Die Angabe {key}")
        return found[0]

    def text(self, *keys: str) -> str:
        """The first of these texts that is not empty."""
        texts = ("\n".join(_plain(value, self.line) for value in self.values.get(key, ())) for key in keys)
        return next(filter(None, map(str.strip, texts)), "")

    def fields(self, names: dict[str, str]) -> Fields:
        fields = {}
        for key in self.values.keys() & names.keys():
            name, value = names[key], self.raw(key).strip()
            if name in _CODES:
                value = _CODES[name].get(value.upper(), value)
            fields[name] = value if name == "QU" else value.replace(",", ".")
        return fields


def recognises(head: bytes) -> bool:
    return bool(_START.search(head, 0, 2000))


def read(data: bytes) -> Lv:
    root = _parse(decode_legacy(data, "cp1252"))
    award, project = root.child("vergabe"), root.child("prjinfo")
    lv = award.child("lv")
    info = lv.child("lvinfo")
    phase = award.text("dp")
    draft = Draft(f"GAEB 2000 (P{phase})", phase)
    draft.title = info.text("bez") or project.text("bez") or info.text("name") or project.text("name")
    draft.bidder = award.child("an").child("adresse").text("name1")
    draft.currency = award.child("vergabeinfo").text("wae") or project.text("wae")
    draft.totals = lv.fields(_TERMS) | info.fields(_TERMS)
    _read_body(lv, None, _mask(info), draft)
    if _count_positions(root) != len(draft.items):
        raise ReadError.at("", "Die Datei enthält Positionen außerhalb der Gliederung des LV.")
    return build(draft)


def _parse(text: str) -> _Node:
    """The tree up to `#end[GAEB]`. What follows is a checksum at most."""
    start = _ROOT.search(text)
    if not start:
        raise ReadError.at("Dateikopf", "#begin[GAEB] fehlt.")
    at, counted = start.end(), start.start()
    line = text.count("\n", 0, counted) + 1
    stack = [_Node("gaeb", line)]
    for _ in range(_MAX_TOKENS):
        token = _TOKEN.match(text, at)
        place = token.start(2) if token else len(text) - len(text[at:].lstrip())
        line, counted = line + text.count("\n", counted, place), place
        if not token:
            raise _broken(text, place, line, "Hier steht weder ein Block noch eine Angabe in GAEB 2000.")
        kind, name, at = (token[1] or "").lower(), token[2].strip().lower(), token.end()
        if kind == "begin":
            if len(stack) > MAX_LEVELS + 10:
                raise too_deep(line)
            stack.append(_Node(name, line))
            stack[-2].children.append(stack[-1])
        elif kind == "end":
            node = stack.pop()
            if node.name != name:
                raise _broken(text, at, line, f"Der Block aus Zeile {node.line} ist nicht geschlossen.")
            if not stack:
                if _ROOT.search(text, at):
                    raise repeated(line, "Der Block GAEB")
                return node
        else:
            end = _VALUE_END.search(text, at)
            if not end or _STRUCTURE.search(text, at, end.start()):
                raise _broken(text, at, line, f"Die Angabe „{one_line(name)}“ endet nicht mit [end].")
            stack[-1].values.setdefault(name, []).append(text[at : end.start()])
            at = end.end()
    raise ReadError.at(f"Zeile {line}", "Die Datei enthält zu viele Angaben.")


def _broken(text: str, at: int, line: int, cause: str) -> ReadError:
    if "#end[gaeb]" not in text[max(at - 10, 0) :].lower():
        cause = "Die Datei ist unvollständig: #end[GAEB] fehlt."
    return ReadError.at(f"Zeile {line}", cause)


def _plain(value: str, line: int) -> str:
    if not value.lstrip().startswith("{\\rtf"):
        return value
    source = _PICTURE_DATA.sub("", value) if "\\pict" in value else value
    # Fonts and link targets are not text, and the library's patterns for them can take hours on odd input.
    source = _NOT_TEXT.sub(r"\\*\\skipped", source)
    try:
        text: str = rtf_to_text(source, errors="replace")
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        raise ReadError.at(f"Zeile {line}", "Der RTF-Text ist beschädigt.") from error
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _mask(info: _Node) -> Mask:
    levels: list[int] = []
    lengths = {"position": 0, "index": 0}
    for part in info.all("lvglied"):
        kind, length = part.text("typ").lower(), part.text("laenge")
        if not re.fullmatch("[0-9]{1,2}", length) or len(levels) > MAX_LEVELS:
            raise ReadError.at(f"Zeile {part.line}", "Die Gliederung des LV ist ungültig.")
        if kind in lengths:
            lengths[kind] = int(length)
        else:
            levels.append(int(length))
    if not lengths["position"]:
        raise ReadError.at(
            f"Zeile {info.line}", "Die Gliederung (LVGlied) nennt keine Länge der Positionsnummer."
        )
    return Mask(tuple(levels), lengths["position"], lengths["index"] or 1)


def _split(node: _Node, mask: Mask) -> tuple[list[str], str, str]:
    """Some programs write the OZ with its points."""
    oz = node.raw("oz").rstrip()
    if "." not in oz:
        return mask.split(oz, node.line)
    parts = [part.strip() for part in oz.rstrip(".").split(".")]
    if node.name == "lvbereich":
        return parts, "", ""
    index = parts.pop() if len(parts) > len(mask.levels) + 1 else ""
    return parts[:-1], parts[-1], index


def _count_positions(node: _Node) -> int:
    return sum(map(_count_positions, node.children)) + (node.name in ("position", "zuschlposition"))


def _read_body(node: _Node, group: str | None, mask: Mask, draft: Draft) -> None:
    for child in node.children:
        if child.name == "lvbereich":
            _read_body(child, _open_group(child, group, mask, draft), mask, draft)
        elif child.name in ("position", "zuschlposition"):
            _read_item(child, group, mask, draft)


def _open_group(node: _Node, parent: str | None, mask: Mask, draft: Draft) -> str | None:
    levels = list(filter(None, _split(node, mask)[0]))
    if ".".join(levels) == (parent or ""):
        above, part = parent, ""
    else:
        above, part = draft.open_path(levels[:-1], node.line), "".join(levels[-1:])
        _check_inside(".".join(levels), parent, node)
    group = draft.open_level(above, part, node.line, node.fields(_GROUP_FIELDS))
    if group is None:
        return parent
    group.title = node.text("bez", "beztx", "beztext")
    return group.oz


def _check_inside(oz: str | None, group: str | None, node: _Node) -> None:
    if group and not f"{oz}.".startswith(group.rstrip("_.") + "."):
        raise ReadError.at(f"Zeile {node.line}", f"Die OZ passt nicht zum Abschnitt {group}.")


def _read_item(node: _Node, group: str | None, mask: Mask, draft: Draft) -> None:
    levels, number, index = _split(node, mask)
    section = draft.open_path(levels, node.line)
    _check_inside(section, group, node)
    if group and group.endswith("_"):
        section = group
    item = draft.add_item(section, number, index, node.line, node.fields(_ITEM_FIELDS))
    item.is_markup, item.ref = node.name == "zuschlposition", node.raw("oz").strip()
    item.short, item.long = _texts(node)
    for sub in node.all("unterbeschr"):
        item.add_sub_description(sub.text("ubnr"), *_texts(sub))
    for listed in node.values.get("zuschltmenge", ()):
        ref, _, quantity = listed.partition("|")
        item.listed.append((ref.strip(), quantity.strip().replace(",", ".")))


def _texts(node: _Node) -> tuple[str, str]:
    description = node.child("beschreibung")
    return description.text("kurztext"), description.text("langtext")

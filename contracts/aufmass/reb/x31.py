"""The X31 file of GAEB DA XML: the LV's tree, with the records under each position."""

import re
from collections.abc import Sequence
from datetime import date

from lxml import etree

from contracts.aufmass.reb.layout import Parts, split_all, widths
from contracts.aufmass.reb.record import Content, Row
from contracts.aufmass.rechenkern import Edition
from foundation.errors import ReadError
from foundation.files import limits
from foundation.files.xml import parse_xml

Element = etree._Element
_NAMESPACE = "http://www.gaeb.de/GAEB_DA_XML/DA31/3.3"
_PHASE = re.compile(rb"GAEB_DA_XML/DA31/|<(\w+:)?DP>\s*31\s*<")


def looks_like(data: bytes) -> bool:
    start = data[:65_536].replace(b"\0", b"")
    return b"GAEB" in start and _PHASE.search(start) is not None


def read(data: bytes) -> Content:
    root = parse_xml(data)
    content = Content("X31", _edition(root), (root.findtext(".//{*}ProjDescr") or "").strip())
    for item in root.iterfind(".//{*}Item"):
        if stated := (item.findtext("{*}QtyDeterm/{*}Qty") or "").strip():
            content.stated[_oz(item)] = stated
    counts: dict[str, int] = {}
    for entry in root.iterfind(".//{*}QTakeoff"):
        owner = next(entry.iterancestors("{*}Item"), None)
        if owner is None or entry.get("Row") is None:
            raise ReadError.at(
                f"Zeile {entry.sourceline}", "Einer Aufmaßzeile fehlt die Position oder „Row“."
            )
        oz = _oz(owner)
        counts[oz] = counts.get(oz, 0) + 1
        content.rows.append(Row(oz, entry.get("Row", ""), f"OZ {oz}, {counts[oz]}. Aufmaßzeile"))
        if len(content.rows) > limits.MAX_ROWS:
            raise limits.too_many("Aufmaßzeilen", limits.MAX_ROWS)
    return content


def _edition(root: Element) -> Edition:
    method = (root.findtext(".//{*}MethodDescription") or "").strip()
    if method and "23003" not in method.replace(".", ""):
        raise ReadError.at("MethodDescription", f"Die Datei folgt „{method[:40]}“, nicht der REB-VB 23.003.")
    return Edition.REB_1979 if "1979" in method else Edition.REB_2009


def _oz(item: Element) -> str:
    path = [*reversed(list(item.iterancestors("{*}BoQCtgy"))), item]
    parts = [element.get("RNoPart", "").strip() for element in path]
    if not parts[-1]:
        raise ReadError.at(f"Zeile {item.sourceline}", "Einer Position fehlt die Ordnungszahl (RNoPart).")
    return ".".join(filter(None, [*parts, item.get("RNoIndex", "").strip()]))


def tree_order(keys: Sequence[str]) -> dict[str, tuple[int, ...]]:
    """A sort key for each OZ that brings sections together and otherwise keeps the order."""
    first: dict[tuple[str, ...], int] = {}
    order = {}
    for oz, parts in split_all(keys).items():
        path = (*parts.levels, f".{oz}")
        order[oz] = tuple(first.setdefault(path[: depth + 1], len(first)) for depth in range(len(path)))
    return order


def _add(parent: Element, name: str, text: str | None = None, **attributes: str) -> Element:
    child = etree.SubElement(parent, f"{{{_NAMESPACE}}}{name}", attributes)
    child.text = text
    return child


def _fill(parent: Element, **children: str) -> None:
    for name, text in children.items():
        _add(parent, name, text)


def write(rows: Sequence[Row], edition: Edition, title: str, day: date) -> bytes:
    """The rows must stand in `tree_order`."""
    root = etree.fromstring(f'<GAEB xmlns="{_NAMESPACE}"/>')
    _fill(_add(root, "GAEBInfo"), Version="3.3", VersDate="2021-05", Date=str(day), ProgSystem="Stoffpreis")
    body = _add(root, "QtyDeterm")
    _fill(_add(body, "QtyDetermInfo"), MethodDescription=f"REB23003-{edition}", ProjDescr=title[:60])
    _add(body, "DP", "31")
    holders = _tree(_add(body, "BoQ", ID="LV"), split_all(row.oz for row in rows))
    for row in rows:
        _add(_add(holders[row.oz], "QDetermItem"), "QTakeoff", Row=row.raw)
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _tree(boq: Element, parts: dict[str, Parts]) -> dict[str, Element]:
    """Writes sections and positions, and gives the element that takes each OZ's rows."""
    levels, position = widths(parts.values())
    numeric = "Yes" if all("".join((*p.levels, p.position)).isdigit() for p in parts.values()) else "No"
    for kind, size in [*(("BoQLevel", size) for size in levels), ("Item", position)]:
        _fill(_add(boq, "BoQBkdn"), Type=kind, Length=str(size), Num=numeric)
    _fill(_add(boq, "BoQBkdn"), Type="Index", Length="1", Num="No")
    bodies: dict[tuple[str, ...], Element] = {(): _add(boq, "BoQBody")}
    holders = {}
    for number, (oz, part) in enumerate(parts.items()):
        for depth, level in enumerate(part.levels):
            if part.levels[: depth + 1] not in bodies:
                section = _add(bodies[part.levels[:depth]], "BoQCtgy", ID=f"A{len(bodies)}", RNoPart=level)
                bodies[part.levels[: depth + 1]] = _add(section, "BoQBody")
        body = bodies[part.levels]
        items = body[-1] if len(body) and body[-1].tag.endswith("Itemlist") else _add(body, "Itemlist")
        item = _add(items, "Item", ID=f"P{number}", RNoPart=part.position)
        if part.index:
            item.set("RNoIndex", part.index)
        holders[oz] = _add(item, "QtyDeterm")
    return holders

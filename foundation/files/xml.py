"""XML without DOCTYPE, entities or network, and of bounded size."""

import re

from lxml import etree

from foundation.errors import ReadError
from foundation.files import limits
from foundation.files.text import decode, decode_as, marked_encoding

_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,200}?encoding\s*=\s*[\"']([A-Za-z0-9_.-]{1,40})[\"']")
_SINGLE_BYTE = re.compile(r"(iso-?8859-|windows-|cp|ibm)[0-9]+", re.IGNORECASE)
_PROLOG = re.compile(r"(?:\s+|<!--.*?-->|<\?.*?\?>)*+", re.DOTALL)
_TOO_DEEP = etree.XPath("boolean(" + "/*" * (limits.MAX_XML_DEPTH + 1) + ")")
_ATTRIBUTE = re.compile(rb"=\s*[\"']")


def parse_xml(data: bytes) -> etree._Element:
    """The root element. Comments and processing instructions are dropped."""
    source = as_safe_utf8(data)
    _check_node_count(source)
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    try:
        root = etree.fromstring(source, parser)
    except etree.XMLSyntaxError as error:
        if "depth" in str(error):
            raise limits.too_many("verschachtelte XML-Ebenen", limits.MAX_XML_DEPTH) from None
        raise ReadError.at(
            f"Zeile {error.lineno}", f"Das XML ist unvollständig oder beschädigt ({str(error.msg)[:160]})."
        ) from None
    if _TOO_DEEP(root):
        raise limits.too_many("verschachtelte XML-Ebenen", limits.MAX_XML_DEPTH)
    return root


def as_safe_utf8(data: bytes) -> bytes:
    """The document in UTF-8. Decoding comes first, so that no encoding can hide a DOCTYPE."""
    text = _decode(data).lstrip()
    prolog = _PROLOG.match(text)
    if prolog and text.startswith("<!", prolog.end()) and not text.startswith("<!--", prolog.end()):
        raise ReadError.at("", "XML mit DOCTYPE oder Entitäten wird aus Sicherheitsgründen nicht gelesen.")
    return text.encode()


def _decode(data: bytes) -> str:
    limits.check_size(data)
    declared = None if marked_encoding(data) else _DECLARED.match(data)
    name = declared[1].decode().lower() if declared else "utf-8"
    if name in ("utf-8", "utf8", "utf-16", "us-ascii", "iso-8859-1", "latin1", "windows-1252"):
        # Editors change the encoding and leave the declaration, and Windows calls its own code page Latin-1.
        return decode(data)
    try:
        if _SINGLE_BYTE.fullmatch(name):
            return decode_as(data, name)
    except LookupError:
        pass
    raise ReadError.at("Zeile 1", f"Die Zeichenkodierung „{name}“ wird nicht unterstützt.")


def _check_node_count(source: bytes) -> None:
    """Count before the tree is built: afterwards the memory is spent."""
    tags = source.count(b"<")
    if 2 * tags + 2 * source.count(b"=") <= limits.MAX_XML_NODES:
        return
    nodes = 2 * tags - source.count(b"</") - source.count(b"><")
    if nodes <= limits.MAX_XML_NODES:
        nodes += 2 * sum(1 for _ in _ATTRIBUTE.finditer(source))
    if nodes > limits.MAX_XML_NODES:
        raise limits.too_many("XML-Knoten", limits.MAX_XML_NODES)

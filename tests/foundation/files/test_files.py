import io
import zipfile

import pytest

from foundation.errors import ReadError
from foundation.files import limits
from foundation.files.archive import read_zip
from foundation.files.text import decode
from foundation.files.xml import parse_xml


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_is_the_same_in_every_encoding(encoding):
    assert decode("Straße;12 m²;5 €\r\n".encode(encoding)) == "Straße;12 m²;5 €\r\n"


@pytest.mark.parametrize("data", ["Süd\n".encode() + "Süd".encode("cp1252"), b"abcdef\nghi\0j"])
def test_mixed_encodings_and_binary_data_are_refused_with_the_line(data):
    with pytest.raises(ReadError, match="Zeile 2"):
        decode(data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "utf-32", "cp037", "utf-7"])
def test_a_doctype_is_refused_in_every_encoding(encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?><!-- c --><!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>'
    with pytest.raises(ReadError):
        parse_xml(text.encode(encoding))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-15", "windows-1252"])
def test_xml_follows_its_declaration_and_drops_comments(encoding):
    root = parse_xml(
        f'<?xml version="1.0" encoding="{encoding}"?><a>1<!-- c -->2<?p i?> €</a>'.encode(encoding)
    )
    assert (root.text, len(root)) == ("12 €", 0)


def test_a_text_node_may_pass_ten_megabytes():
    assert len(parse_xml(b"<a>" + b"x" * 11_000_000 + b"</a>").text) == 11_000_000


@pytest.mark.parametrize("depth", [101, 100_000])
def test_deep_nesting_is_refused(depth):
    with pytest.raises(ReadError, match="Ebenen"):
        parse_xml(b"<a>" * depth + b"</a>" * depth)


def test_too_many_nodes_are_refused():
    with pytest.raises(ReadError, match="XML-Knoten"):
        parse_xml(b"<a>" + b"<b/>" * limits.MAX_XML_NODES + b"</a>")


def test_truncated_xml_is_refused():
    with pytest.raises(ReadError, match=r"Zeile 2.*unvollständig"):
        parse_xml(b"<a>\n<b>")


def test_a_zip_gives_its_files():
    assert read_zip(zipped({"d/": b"", "d/a.csv": b"1"})) == {"d/a.csv": b"1"}


def test_bombs_and_damaged_archives_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MB)
    bomb = zipped({"a": bytes(2 * limits.MB)})
    understated = bomb.replace((2 * limits.MB).to_bytes(4, "little"), (9).to_bytes(4, "little"))
    for data, cause in [
        (bomb, "entpackten"),
        (understated, "beschädigt"),
        (bomb[:-30], "beschädigt"),
        (zipped({"a": b"1"}, zipfile.ZIP_BZIP2), "Packverfahren"),
    ]:
        with pytest.raises(ReadError, match=cause):
            read_zip(data)

"""The DA11 file: a header record `00`, then one record `11` a line."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby, zip_longest

from contracts.aufmass.reb import record
from contracts.aufmass.reb.layout import Parts, split_all, widths
from contracts.aufmass.reb.record import Content, Row
from contracts.aufmass.rechenkern import Edition
from contracts.vertrag.lv.gaeb.charset import decode_legacy
from foundation.errors import ReadError, Refusal
from foundation.files import limits

ENCODING = "cp850"
DEFAULT_MASK = "1122PPPPI"
_PROCEDURE = "23.003"
_TITLE = slice(20, 71)
_MASK = re.compile(r"1*2*3*4*P+0*I?0*")
_FOREIGN = re.compile(r"[^\x00-\x7fäöüÄÖÜß²³§°Ø]")
_NEWLINE = re.compile(r"\r\n?|\n")
_RECORD = re.compile(r"11.{67}[ 0-9]{3}[0-9][A-Z][0-9]")


def looks_like(data: bytes) -> bool:
    start = data[:2000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe\r\n ").decode("latin-1")
    first, *rest = _NEWLINE.split(start)
    if first.startswith("00") and first[10:16] == _PROCEDURE:
        return True
    return first.startswith(("00", "11")) and any(_RECORD.match(line) for line in (first, *rest[:5]))


def read(data: bytes) -> Content:
    text = unicodedata.normalize("NFC", decode_legacy(data, ENCODING))
    if "\0" in text:
        raise ReadError.at("", "Die Datei enthält Binärdaten und ist keine lesbare DA11-Datei.")
    lines = text.lstrip("\ufeff").rstrip("\x1a").split("\n", limits.MAX_ROWS + 2)
    if len(lines) > limits.MAX_ROWS + 2:
        raise limits.too_many("Zeilen", limits.MAX_ROWS)
    rows = [Row("", line, f"Zeile {number}") for number, line in enumerate(lines, 1) if line.strip()]
    header = rows.pop(0) if rows and rows[0].raw.startswith("00") else Row("", "")
    content, mask = _header(header)
    if rows and rows[-1].raw.startswith("99"):
        rows.pop()
    elif lines[-1].strip() and len(lines[-1]) < record.ADDRESS.stop:
        raise ReadError.at(
            f"Zeile {len(lines)}", "Die Datei endet mitten in der Zeile und ist unvollständig."
        )
    for row in rows:
        if not row.raw.startswith("11"):
            raise ReadError.at(row.place, f"Erwartet wird die Satzart 11, dort steht „{row.raw[:2]}“.")
        content.rows.append(Row(_oz(row, mask), row.raw, row.place))
    return content


def _header(header: Row) -> tuple[Content, str]:
    procedure, edition, mask = header[10:16], header[16:20], header[71:80].rstrip().upper()
    if procedure != _PROCEDURE and re.fullmatch(r"\d\d\.\d\d\d", procedure):
        raise ReadError.at(header.place, f"Die Datei folgt der REB-VB {procedure}, nicht der {_PROCEDURE}.")
    if mask and not _MASK.fullmatch(mask):
        raise ReadError.at(header.place, f"„{mask}“ in den Spalten 72 bis 80 ist keine OZ-Maske.")
    content = Content("DA11", Edition.REB_1979, header[_TITLE].strip())
    if edition in tuple(Edition):
        content.edition = Edition(edition)
    elif edition == "2012":
        content.edition = Edition.REB_2009
        content.notes.append("Die Datei nennt die Ausgabe 2012. Gerechnet wurde nach der Ausgabe 2009.")
    else:
        content.notes.append(
            "Die Datei nennt keine bekannte Ausgabe. Gerundet wurde je Zeile (Ausgabe 1979)."
        )
    if not mask:
        content.notes.append(f"Die Datei nennt keine OZ-Maske. Angenommen wurde {DEFAULT_MASK}.")
    return content, (mask or DEFAULT_MASK).ljust(len(DEFAULT_MASK), "0")


def _oz(row: Row, mask: str) -> str:
    parts = []
    for letter, columns in groupby(zip(mask, row[record.OZ], strict=True), key=lambda pair: pair[0]):
        part = "".join(character for _, character in columns).strip()
        if letter == "0" and part.strip("0"):
            raise ReadError.at(row.place, f"Die OZ „{row[record.OZ]}“ passt nicht zur Maske {mask}.")
        if part and letter != "0":
            parts.append(part)
    return ".".join(parts)


def _narrowed(parts: dict[str, Parts]) -> dict[str, Parts]:
    """OZ that are too wide for the nine columns lose their leading zeros, unless two would then be alike."""
    levels, position = widths(parts.values())
    if sum(levels) + position + any(part.index for part in parts.values()) <= record.width(record.OZ):
        return parts

    def bare(text: str) -> str:
        return text.lstrip("0") or "0"

    short = {oz: Parts(tuple(map(bare, p.levels)), bare(p.position), p.index) for oz, p in parts.items()}
    return short if len(set(short.values())) == len(parts) else parts


def write(rows: Sequence[Row], edition: Edition, title: str) -> bytes:
    parts = _narrowed(split_all(row.oz for row in rows))
    levels, position = widths(parts.values())
    mask = _mask(parts, levels, position)
    heading = title[: record.width(_TITLE)].ljust(record.width(_TITLE))
    lines = [f"00{'':8}{_PROCEDURE}{edition}{heading}{mask}"]
    for row in rows:
        part = parts[row.oz]
        oz = "".join(text.rjust(size) for size, text in _padded(levels, part.levels))
        oz = (oz + part.position.rjust(position)).ljust(8) + part.index
        lines.append(f"11{oz:9}{row.raw[record.OZ.stop :]}")
    return _FOREIGN.sub(_base_letter, "".join(f"{line}\r\n" for line in lines)).encode(ENCODING)


def _base_letter(match: re.Match[str]) -> str:
    """Other letters than German ones would leave a reader unable to tell the code page."""
    base = unicodedata.normalize("NFD", match[0])[0]
    return base if base.isascii() else "?"


def _padded(sizes: list[int], texts: tuple[str, ...]) -> list[tuple[int, str]]:
    return [(size or 0, text or "") for size, text in zip_longest(sizes, texts)]


def _mask(parts: dict[str, Parts], levels: list[int], position: int) -> str:
    mask = "".join(str(number) * size for number, size in enumerate(levels, 1)) + "P" * position
    if len(mask) < 9 or any(part.index for part in parts.values()):
        mask = mask.ljust(8, "0") + "I"
    foreign = [oz for oz in parts if not oz.isascii()]
    worst = foreign[0] if foreign else max(parts, key=len)
    if foreign or len(mask) > 9 or len(levels) > 4:
        raise Refusal(
            f"Die OZ {worst} passt nicht in eine DA11-Datei: Dort haben "
            "alle OZ dieselbe Gliederung mit höchstens 4 Stufen und 9 Stellen samt Index, ohne Umlaute. "
            "Bitte als X31 exportieren."
        )
    return mask

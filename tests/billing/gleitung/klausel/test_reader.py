import json

import pytest

from billing.gleitung.klausel import compute, load_case, parse_case
from foundation.errors import ReadError, Refusal
from tests.billing.gleitung.klausel.examples import MIXED, data

STEEL, FUEL = "betonstahl-fall-b", "nassbagger"


def changed(name, path, value):
    case = holder = data(name)
    *parents, last = (int(key) if len(key) == 1 else key for key in path.split("/"))
    for key in parents:
        holder = holder[key]
    holder[last] = value
    return case


@pytest.mark.parametrize(
    ("name", "path", "value", "message"),
    [
        (STEEL, "format", 2, "format: Erlaubt: 1"),
        (STEEL, "format", True, "format: Erlaubt: 1"),
        (STEEL, "rechnung", "teil", "rechnung: „teil“ ist unbekannt"),
        (STEEL, "leistungen", {}, "leistungen: Erwartet wird eine Liste"),
        (STEEL, "klausel/art", 225, "klausel, art: Erwartet wird ein Text"),
        (STEEL, "klausel/bagatelle", "1", "klausel: Die Angabe „bagatelle“ ist unbekannt"),
        (STEEL, "klausel/bagatell_prozent", "101", "kein Prozentsatz"),
        (STEEL, "klausel/versand", "2013-02", "liegt nach der Eröffnung"),
        (STEEL, "klausel/versand", None, "„versand“ fehlt unter „klausel“"),
        (STEEL, "klausel/ebv", "3", "nur bei der Klausel 376-B"),
        (STEEL, "klausel/art", "225a", "„basiswert_2“ fehlt"),
        (STEEL, "klausel/selbstbehalt_basis", "kalkulierter_preis", "„kalkulierter_preis“ fehlt"),
        (STEEL, "reihen/241062100/2013-07", "0.0", "„241062100“, Monat „2013-07“: Der Wert ist 0.0"),
        (STEEL, "reihen/241062100/2013-07", "-1", "ist negativ"),
        (STEEL, "reihen/241062100/2013-13", "1", "Erwartet wird ein Monat"),
        (STEEL, "positionen/1/oz", "a", "positionen, Nr. 2: Die OZ „a“ steht mehrfach"),
        (STEEL, "verzeichnis/1/id", "a", "mehrfach vergeben"),
        (STEEL, "verzeichnis/1/oz", "c", "„c“ fehlt unter „positionen“"),
        (STEEL, "verzeichnis/1/reihe", "x", "„x“ fehlt unter „reihen“"),
        (STEEL, "verzeichnis/1/stoff", "\ud800", "ungültiges Zeichen"),
        (STEEL, "verzeichnis/1/dichte", "1", "„dichte“ gibt es bei der Klausel 225 nicht"),
        (STEEL, "leistungen/1/menge", 100, "leistungen, Nr. 2, menge: Zahlen stehen in Anführungszeichen"),
        (STEEL, "leistungen/1/menge", "-5", "ist negativ"),
        (STEEL, "leistungen/1/menge", "1,5", "keine Zahl"),
        (STEEL, "leistungen/1/menge", "NaN", "keine Zahl"),
        (STEEL, "leistungen/1/menge", "1e3", "keine Zahl"),
        (STEEL, "leistungen/1/menge", "9" * 40, "zu viele Stellen"),
        (STEEL, "leistungen/1/menge", None, "entweder „menge“ oder „stoffmenge“"),
        (STEEL, "leistungen/1/stoffmenge", "1", "entweder „menge“ oder „stoffmenge“"),
        (STEEL, "leistungen/1/eintrag", "z", "„z“ fehlt im Verzeichnis"),
        (STEEL, "leistungen/1/nachunternehmer", "false", "true oder false"),
        (STEEL, "leistungen/1/nachgewiesen", "5", "nur zusammen mit „nachunternehmer“"),
        (FUEL, "klausel/ebv", None, "„ebv“ fehlt"),
        (FUEL, "klausel/kursreihe", "GBP", "„GBP“ fehlt unter „reihen“"),
        (FUEL, "verzeichnis/0/treibstoff", None, "„treibstoff“ fehlt"),
        (FUEL, "verzeichnis/2/marktpreis", None, "„marktpreis“ fehlt"),
    ],
)
def test_a_fault_is_named_with_its_place(name, path, value, message):
    with pytest.raises(ReadError, match=message):
        parse_case(changed(name, path, value))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"menge": "1000"', '"menge": "1000", "menge": "1"', "Nr. 3, menge: Die Angabe steht mehrfach"),
        ('"2013-07": "118.0"', '"2013-07": "118.0", "2013-07": "1"', "„2013-07“: Die Angabe steht mehrfach"),
        ('"reihen": {', '"reihen": {"241062100": {}, ', "„241062100“: Die Angabe steht mehrfach"),
        ('"format": 1,', '"format": 1', "Zeile 1, Spalte 14"),
    ],
)
def test_faults_of_the_json_text(old, new, message):
    with pytest.raises(ReadError, match=message):
        load_case(json.dumps(data()).replace(old, new).encode())


@pytest.mark.parametrize("raw", [b"", b"[]", b"null", b'"\xe4"', b"[" * 5000, b"1" * 5000], ids=range(6))
def test_other_files_are_refused(raw):
    with pytest.raises(ReadError):
        load_case(raw)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_byte_order_mark_changes_nothing(encoding):
    assert load_case(json.dumps(data()).encode(encoding)) == parse_case(data())


def test_bad_rows_are_listed_together_but_not_without_end():
    with pytest.raises(ReadError) as caught:
        parse_case(data() | {"leistungen": [{"eintrag": "a", "monat": "x", "menge": "1"}] * 40})
    assert caught.value.messages[29].startswith("leistungen, Nr. 30, monat")
    assert caught.value.messages[30:] == ["Weitere Fehler: 10."]


def paths(node, prefix=""):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield f"{prefix}{key}"
        if isinstance(child, dict | list):
            yield from paths(child, f"{prefix}{key}/")


@pytest.mark.parametrize("name", [MIXED, FUEL])
def test_no_single_change_crashes(name):
    refused = 0
    for path in paths(data(name)):
        for value in (None, [], {}, 1.5, True, "", "0", "0.00001", "9" * 15, "2020-01"):
            try:
                compute(parse_case(changed(name, path, value)))
            except Refusal:
                refused += 1
    assert refused > 400

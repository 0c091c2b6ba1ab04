import json
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from foundation.errors import ReadError
from stoffpreis.commands import read
from stoffpreis.commands.recognise import recognise
from tests.samples import sample

ROOT = Path(__file__).resolve().parents[2]
CASE = ROOT / "tests/billing/gleitung/klausel/cases/betonstahl-fall-b.json"
MELDUNG = "OZ;Monat;Menge;Einheit;Stoff;Beleg\n01.0010;03/2026;12,5;t;Betonstahl;LS 4\n"


@pytest.fixture
def command(tmp_path):
    def run(*arguments, python=(), stdout=subprocess.PIPE, **settings):
        environment = {
            k: v for k, v in os.environ.items() if k not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
        }
        environment |= {"STOFFPREIS_DATA": str(tmp_path / "data"), **settings}
        line = [sys.executable, *python, ROOT / "manage.py", *arguments]
        return subprocess.run(
            line, env=environment, cwd=tmp_path, stdout=stdout, stderr=subprocess.PIPE, text=True
        )

    return run


@pytest.fixture
def shown(tmp_path, capsys):
    def show(content, *options):
        path = content if isinstance(content, Path) else tmp_path / "datei"
        if path is not content:
            path.write_text(content, encoding="utf-8")
        assert read.main([str(path), *options]) == 0
        output = capsys.readouterr().out
        return json.loads(output) if "--json" in options else output

    return show


def refusal(result):
    assert result.returncode != 0
    assert not result.stdout
    assert len(result.stderr.splitlines()) == 1, result.stderr
    return result.stderr


def test_gleitung_gives_the_published_figure_as_json_and_as_a_table(command):
    assert "15638.00" in json.loads(command("gleitung", CASE, "--json").stdout).values()
    assert "15.638,00" in command("gleitung", CASE).stdout


@pytest.mark.parametrize("arguments", [("gleitung", CASE), ("read", "meldung.csv"), ("--help",)])
def test_file_commands_load_no_django_and_make_no_data_folder(command, tmp_path, arguments):
    (tmp_path / "meldung.csv").write_text(MELDUNG)
    result = command(*arguments, python=["-X", "importtime"])
    assert result.returncode == 0
    assert " django" not in result.stderr
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize("name", ["gleitung", "read"])
@pytest.mark.parametrize("content", [None, b"", b"\x00\x01\x02", b"<a>", b"Guten Tag"])
def test_a_bad_file_gets_one_message_with_its_name(command, tmp_path, name, content):
    if content is not None:
        (tmp_path / "fall.json").write_bytes(content)
    assert refusal(command(name, "fall.json")).startswith("fall.json: ")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "geheim"),
        ("DATABASE_URL", "mysql://a:geheim@127.0.0.1/b"),
        ("DATABASE_URL", "postgres://a:geheim@127.0.0.1:x/b"),
        ("DATABASE_URL", "postgres://a:geheim@127.0.0.1"),
        ("REDIS_URL", "amqp://a:geheim@127.0.0.1"),
        ("EMAIL_URL", "a:geheim@127.0.0.1"),
        ("STOFFPREIS_WEB_PROCESSES", "0"),
        ("STOFFPREIS_DATA", str(CASE / "data")),
    ],
)
def test_a_bad_setting_is_named_and_its_password_is_not(command, name, value):
    message = refusal(command("migrate", **{name: value}))
    assert name in message
    assert "geheim" not in message


def test_a_database_that_does_not_answer_gets_one_message(command, tmp_path):
    assert "DATABASE_URL" in refusal(command("migrate", DATABASE_URL=f"postgres:///keine?host={tmp_path}"))


def test_a_closed_pipe_is_no_error_to_report(command):
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    result = command("gleitung", CASE, stdout=writing_end)
    os.close(writing_end)
    assert (result.returncode, result.stderr) == (141, "")


def test_flush_is_refused(command):
    assert "gesperrt" in refusal(command("flush", "--no-input"))


def test_migrating_backwards_is_refused(command):
    assert "ganze Datenbank" in refusal(command("migrate", "journal", "zero"))


def test_help_starts_with_our_commands(command):
    assert [line.split()[0] for line in command("--help").stdout.splitlines()[2:4]] == ["serve", "demo"]


@pytest.mark.parametrize(
    ("content", "art", "key", "expected"),
    [
        ("OZ;Kurztext;Menge;Einheit;EP\n01.0010;Stahl;2,5;t;10,10\n", "lv", "summe_netto", "25.25"),
        ("OZ;Kurztext;Menge;Einheit\n01.0010;Stahl;2,5;t\n", "lv", "summe_netto", None),
        ("Monat;Wert\n01/2026;117,3\n", "reihen", "werte", {"2026-01": "117.3"}),
        (MELDUNG, "monatsmeldung", "monat", "2026-03"),
        ("OZ;Bezeichnung;Datum;Menge;Einheit\n1.1;Stahl;02.03.2026;2;t\n", "monatsmeldung", "menge", "2"),
        ("Nr.;Datum;Brutto (t);Tara (t)\n7;02.03.2026;38;14\n", "wiegescheine", "datum", "2026-03-02"),
    ],
)
def test_read_tells_tables_apart_by_their_header(shown, content, art, key, expected):
    found = shown(content, "--json")
    first = (found.get("zeilen") or found.get("reihen") or [found])[0]
    assert (found["art"], first[key]) == (art, expected)


def test_an_ambiguous_number_names_the_option_that_settles_it(command, shown, tmp_path):
    text = "OZ\tMonat\tMenge\tEinheit\n01.0010\t03/2026\t1.250\tt\n"
    (tmp_path / "m.csv").write_text(text)
    assert "--decimal komma" in command("read", "m.csv").stderr
    for sign, menge in {"komma": "1250", "punkt": "1.25"}.items():
        assert Decimal(shown(text, "--json", "--decimal", sign)["zeilen"][0]["menge"]) == Decimal(menge)


@pytest.mark.parametrize("content", [b'{"a": "b", "c": "d"}', b"<html/>"])
def test_other_json_and_xml_is_an_unknown_format(content):
    with pytest.raises(ReadError, match="Format ist nicht bekannt"):
        recognise(content)


def test_the_table_is_german(shown):
    assert shown(MELDUNG).splitlines()[3].split()[:4] == ["01.0010", "03/2026", "12,5", "t"]


def test_a_bare_bid_shows_the_total_that_it_states(shown):
    bid, order = (shown(sample(f"gaeb/AVA_3.3.{kind}"), "--json") for kind in ("X84", "X86"))
    assert (bid["nur_preise"], order["nur_preise"]) == (True, False)
    assert bid["summe_netto"] == order["summe_netto"] == "1421003968.15"


@pytest.mark.parametrize(
    ("name", "art"),
    [
        ("gaeb/GAEB90_DE.D86", "lv"),
        ("gaeb/wikipedia_excerpt.d11", "mengen"),
        ("gaeb/Mengenermittlung_3.3.x31", "mengen"),
        ("einvoice/corpus_EN16931_1_Teilrechnung.pdf", "rechnung"),
        ("einvoice/kosit_04.03a-INVOICE_ubl.xml", "rechnung"),
        ("indices/61111-0004_wide_en_quality.zip", "reihen"),
        ("indices/ecb_EXR.M.USD_sdmxml_1999-2019.xml", "reihen"),
        ("monatsmeldung/monatsmeldung.csv", "monatsmeldung"),
    ],
)
def test_read_knows_real_files(shown, name, art):
    assert recognise(sample(name).read_bytes()) == shown(sample(name), "--json")["art"] == art
    assert len(shown(sample(name)).splitlines()) > 3

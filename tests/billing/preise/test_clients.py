import socket
import threading
from contextlib import suppress
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

import pytest

from billing.preise import clients
from billing.preise.clients import FetchError, fetch_ecb, fetch_genesis
from foundation.months import Month
from tests.billing.preise.readers.fixtures import ECB_CSV, FLAT, zipped
from tests.samples import sample

TOKEN = "geheimer-token"


def reply(body=b"", status="200 OK", headers="", length=None):
    return f"HTTP/1.1 {status}\r\n{headers}Content-Length: {length or len(body)}\r\n\r\n".encode() + body


class Replay(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        server.seen.append((self.command, self.path, self.headers.get("username"), dict(parse_qsl(form))))
        with suppress(OSError):
            self.wfile.write(server.reply)
            while server.drip is not None and not server.done.wait(0.02):
                self.wfile.write(server.drip)

    do_POST = do_GET


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Replay) as server:
        server.seen, server.drip, server.done = [], None, threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}/rest/"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.done.set()
        server.shutdown()


def genesis(server, code="24 10 62 100", timeout=20, token=TOKEN):
    return fetch_genesis(code, 2024, base_url=server.url, token=token, timeout=timeout)


def test_genesis_is_asked_for_one_number(server):
    server.reply = reply(zipped(FLAT))
    download = genesis(server)
    assert download.series.values[Month(2024, 1)].value == Decimal("88.4")
    assert (download.data, download.filename) == (zipped(FLAT), "61241-0004_GP19-241062100.zip")
    ((method, path, token, form),) = server.seen
    assert (method, path, token) == ("POST", "/rest/data/tablefile", TOKEN)
    assert form == {
        "name": "61241-0004",
        "classifyingvariable1": "GP19N1",
        "classifyingkey1": "GP19-241062100",
        "startyear": "2024",
        "format": "ffcsv",
        "quality": "on",
        "language": "de",
    }


def test_the_ecb_is_asked_for_the_monthly_mean(server):
    server.reply = reply(ECB_CSV.encode())
    download = fetch_ecb(Month(2024, 1), base_url=server.url, timeout=20)
    assert download.series.values[Month(2024, 3)].value == Decimal("1.08722")
    assert server.seen[0][:2] == ("GET", "/rest/data/EXR/M.USD.EUR.SP00.A?format=csvdata&startPeriod=2024-01")


def test_a_recorded_table_gives_the_series_asked_for(server):
    server.reply = reply(zipped(sample("indices/61241-0004_ffcsv2024_de_EXCERPT.csv").read_bytes()))
    assert genesis(server, "GP19-08").series.values[Month(2025, 1)].value == 142
    assert server.seen[0][3]["classifyingvariable1"] == "GP19M2"


@pytest.mark.parametrize("name", ["-1_no_cube", "98_too_large", "99_job_created", "104_not_ready"])
def test_recorded_status_replies_are_errors(server, name):
    server.reply = reply(sample(f"indices/api_status_{name}.json").read_bytes())
    with pytest.raises(FetchError, match=f"GENESIS: .*Status {name.split('_')[0]}: "):
        genesis(server)


FAILURES = [
    (reply(b'{"Status": {"Code": 98, "Content": "%s"}}' % TOKEN.encode()), "zu groß"),
    (reply(b'{"Status": []}'), "weder eine Tabelle"),
    (reply(status="401 Unauthorized"), "Zugangsdaten prüfen"),
    (reply(status="503 Unavailable"), "HTTP 503"),
    (reply(status="307 Moved", headers="Location: /anders\r\n"), "andere Adresse"),
    (reply(b"<html>Wartung</html>"), "nicht verwendbar"),
    (reply(), "noch keine Werte"),
    (reply(FLAT.replace("241062100", "241062200").encode()), "enthält die Reihe GP19-241062100 nicht"),
    (reply(FLAT.encode(), length=4000), "unvollständig"),
    (reply(b"x" * 6000), "größer als"),
    (b"kein HTTP\r\n\r\n", "nicht erreichbar"),
]


@pytest.mark.parametrize(("answer", "message"), FAILURES, ids=range(len(FAILURES)))
def test_a_failure_is_named_after_one_request(server, monkeypatch, answer, message):
    monkeypatch.setattr(clients, "LARGEST_REPLY", 5000)
    server.reply = answer
    with pytest.raises(FetchError, match=message) as caught:
        genesis(server)
    assert TOKEN not in str(caught.value)
    assert len(server.seen) == 1


@pytest.mark.parametrize(
    ("start", "drip"),
    [(b"", b""), (b"HTTP/1.1 200 OK\r\nX-Slow: ", b"x"), (reply(length=10**6), b"x")],
    ids=["silence", "dripping header", "dripping body"],
)
def test_the_timeout_bounds_the_whole_exchange(server, start, drip):
    server.reply, server.drip = start, drip
    with pytest.raises(FetchError, match="Zeitüberschreitung"):
        genesis(server, timeout=0.3)


def test_a_closed_port_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(FetchError, match="EZB: Der Dienst ist nicht erreichbar"):
            fetch_ecb(Month(2024, 1), base_url=f"http://127.0.0.1:{unused.getsockname()[1]}", timeout=20)


@pytest.mark.parametrize(
    "wrong", [{"code": "GP09-24"}, {"code": "2410621"}, {"token": ""}, {"token": "a\nb"}]
)
def test_a_wrong_number_or_token_is_not_sent(server, wrong):
    with pytest.raises(FetchError, match=r"keine Nummer|Token"):
        genesis(server, **wrong)
    assert server.seen == []

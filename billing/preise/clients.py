"""Fetching prices from GENESIS-Online (Destatis) and the ECB Data Portal."""

import asyncio
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass

import aiohttp

from billing.preise.readers import USD_KEY, Series, normalise_code, read_prices, same_code
from foundation.errors import ReadError, Refusal
from foundation.months import Month

LARGEST_REPLY = 10_000_000

_GP_VARIABLES = {9: "GP19N1"} | {digits: f"GP19M{digits}" for digits in range(2, 7)}
_GENESIS_STATUS = {
    90: "Die Tabelle oder die GP-Nummer wurde nicht gefunden.",
    98: "Die Tabelle ist zu groß für einen Abruf. Bitte ein späteres Startjahr wählen.",
    99: "Statt der Tabelle wurde ein Hintergrundauftrag angelegt.",
    104: "Zu dieser Auswahl gibt es keine Werte.",
}
_HTTP_STATUS = {
    401: "Der Zugang wurde abgelehnt; bitte die Zugangsdaten prüfen",
    403: "Der Zugang wurde abgelehnt; bitte die Zugangsdaten prüfen",
    404: "Unter dieser Adresse gibt es für die Auswahl keine Werte",
    429: "Zu viele Anfragen; bitte später erneut versuchen",
}


class FetchError(Refusal):
    """Nothing usable came back. The message names the service and never holds the token."""


@dataclass(frozen=True)
class Download:
    data: bytes
    """The reply as it came, to be kept as the values' source."""
    filename: str
    series: Series


def fetch_genesis(code: str, start_year: int, *, base_url: str, token: str, timeout: float) -> Download:
    """One producer price index from table 61241-0004. GENESIS serves one request at a time per token."""
    found = re.fullmatch(r"(?:GP19-)?([0-9]+)", normalise_code(code))
    if not found or len(found[1]) not in _GP_VARIABLES:
        raise FetchError(f"GENESIS: „{code}“ ist keine Nummer des GP 2019 mit 2 bis 6 oder 9 Stellen.")
    if not re.fullmatch(r"[!-~]+", token):
        raise FetchError("GENESIS: Der API-Token fehlt oder enthält unzulässige Zeichen.")
    key = f"GP19-{found[1]}"
    form = {
        "name": "61241-0004",
        "classifyingvariable1": _GP_VARIABLES[len(found[1])],
        "classifyingkey1": key,
        "startyear": str(start_year),
        "format": "ffcsv",
        "quality": "on",
        "language": "de",
    }
    url = f"{base_url.rstrip('/')}/data/tablefile"
    data = _request("GENESIS", url, timeout, form=form, headers={"username": token, "password": ""})
    if data.lstrip().startswith(b"{"):
        raise FetchError(f"GENESIS: {_status_text(data, token)}")
    suffix = "zip" if data.startswith(b"PK") else "csv"
    return Download(data, f"61241-0004_{key}.{suffix}", _only_series("GENESIS", data, key))


def fetch_ecb(start: Month, *, base_url: str, timeout: float) -> Download:
    """The monthly means of the reference rate, in dollars per euro."""
    path = USD_KEY.replace(".", "/", 1)
    data = _request(
        "EZB", f"{base_url.rstrip('/')}/data/{path}?format=csvdata&startPeriod={start.iso}", timeout
    )
    return Download(data, f"{USD_KEY}.csv", _only_series("EZB", data, USD_KEY))


def _only_series(service: str, data: bytes, code: str) -> Series:
    if not data.strip():
        raise FetchError(f"{service}: Für diesen Zeitraum gibt es noch keine Werte.")
    try:
        matches = [series for series in read_prices(data) if same_code(series.code, code)]
    except ReadError as error:
        raise FetchError(f"{service}: Die Antwort ist nicht verwendbar. {error.messages[0]}") from error
    if len(matches) != 1:
        raise FetchError(f"{service}: Die Antwort enthält die Reihe {code} nicht oder nicht eindeutig.")
    return matches[0]


def _status_text(data: bytes, token: str) -> str:
    """GENESIS reports errors with HTTP 200 and a JSON status."""
    try:
        reply = json.loads(data)
        status = reply.get("Status", reply)
        number, content = int(status["Code"]), str(status.get("Content", ""))
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        return "Die Antwort ist weder eine Tabelle noch eine Statusmeldung."
    cause = _GENESIS_STATUS.get(number, "Der Abruf wurde abgelehnt.")
    return f"{cause} (Status {number}: {content.replace(token, '…')[:300]})"


def _request(
    service: str,
    url: str,
    timeout: float,
    *,
    form: Mapping[str, str] | None = None,
    headers: Mapping[str, str] | None = None,
) -> bytes:
    """Asynchronous only because that puts one deadline on the whole exchange, however slowly it drips."""

    async def exchange() -> bytes:
        async with (
            asyncio.timeout(timeout),
            aiohttp.ClientSession(trust_env=True) as session,
            session.request(
                "POST" if form else "GET", url, data=form, headers=headers, allow_redirects=False
            ) as reply,
        ):
            if reply.status != 200:
                raise FetchError(f"{service}: {_http_cause(reply.status)} (HTTP {reply.status}).")
            body = bytearray()
            async for chunk in reply.content.iter_chunked(65536):
                body += chunk
                if len(body) > LARGEST_REPLY:
                    raise FetchError(f"{service}: Die Antwort ist größer als {LARGEST_REPLY // 10**6} MB.")
            return bytes(body)

    try:
        return asyncio.run(exchange())
    except TimeoutError:
        cause = "Die Antwort kam nicht rechtzeitig (Zeitüberschreitung)."
    except aiohttp.ClientSSLError:
        cause = "Die verschlüsselte Verbindung kam nicht zustande. Bitte die Zertifikate prüfen."
    except aiohttp.ClientPayloadError:
        cause = "Die Antwort kam unvollständig an."
    except (aiohttp.ClientError, OSError, ValueError):
        cause = "Der Dienst ist nicht erreichbar. Bitte Adresse und Netzverbindung prüfen."
    raise FetchError(f"{service}: {cause}")


def _http_cause(status: int) -> str:
    if 300 <= status < 400:
        return "Der Dienst verweist auf eine andere Adresse; bitte die eingestellte Adresse prüfen"
    return _HTTP_STATUS.get(status, "Der Dienst meldet einen Fehler")

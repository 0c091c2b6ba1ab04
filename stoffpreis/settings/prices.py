"""The daily fetch of index values and exchange rates. It is off unless PRICE_FETCH is on."""

from stoffpreis.settings.environment import service_url, switch, text, whole_number


def _address(name: str, default: str) -> str:
    return service_url(name, default, "https", "http") or default


PRICE_FETCH = switch("PRICE_FETCH")
PRICE_FETCH_TIMEOUT = whole_number("PRICE_FETCH_TIMEOUT", 60)
GENESIS_TOKEN = text("GENESIS_TOKEN")
GENESIS_URL = _address("GENESIS_URL", "https://genesis.destatis.de/genesisWS/rest/2020")
ECB_URL = _address("ECB_URL", "https://data-api.ecb.europa.eu/service")

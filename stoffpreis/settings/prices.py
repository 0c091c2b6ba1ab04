"""The daily fetch of index values and exchange rates. It is off unless PRICE_FETCH is set."""

from stoffpreis.settings.environment import env

PRICE_FETCH = env.bool("PRICE_FETCH", False)
PRICE_FETCH_TIMEOUT = env.float("PRICE_FETCH_TIMEOUT", 60)
GENESIS_TOKEN = env.str("GENESIS_TOKEN", "")
GENESIS_URL = env.str("GENESIS_URL", "https://genesis.destatis.de/genesisWS/rest/2020")
ECB_URL = env.str("ECB_URL", "https://data-api.ecb.europa.eu/service")

"""The daily fetch: which series it covers, and what it does for each."""

import re

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from billing.preise import clients, matching, services, values
from billing.preise.models import Abruf, Reihe
from billing.preise.readers import USD_KEY
from foundation.documents import store
from foundation.errors import Refusal
from foundation.journal import services as journal
from foundation.months import Month

GENESIS, ECB = "GENESIS-Online (Destatis)", "Datenportal der EZB"
_GP_NUMBER = re.compile(r"(?:GP(?:09|19)-)?([0-9]{2,6}|[0-9]{9})")
_YEARS_AT_FIRST = 5


def service_of(reihe: Reihe) -> str:
    """The service that the daily fetch asks for this series; empty where it asks none."""
    if not settings.PRICE_FETCH:
        return ""
    if reihe.art == Reihe.Art.KURS:
        return ECB if reihe.code == USD_KEY else ""
    producer_prices = reihe.art == Reihe.Art.INDEX and not matching.foreign_trade(reihe.statistik)
    return GENESIS if producer_prices and settings.GENESIS_TOKEN and _GP_NUMBER.fullmatch(reihe.code) else ""


def _download(reihe: Reihe) -> clients.Download:
    """From the year before the last value on, so that corrections come along."""
    last, timeout = reihe.werte.last(), settings.PRICE_FETCH_TIMEOUT
    year = last.monat.year - 1 if last else timezone.localdate().year - _YEARS_AT_FIRST
    if reihe.art == Reihe.Art.KURS:
        return clients.fetch_ecb(Month(year, 1), base_url=settings.ECB_URL, timeout=timeout)
    digits = reihe.code.rpartition("-")[2]
    return clients.fetch_genesis(
        digits, year, base_url=settings.GENESIS_URL, token=settings.GENESIS_TOKEN, timeout=timeout
    )


@transaction.atomic
def _take(reihe: Reihe, download: clients.Download) -> str:
    journal.lock(reihe.akte)
    held = values.current([reihe])[reihe.pk]
    matching.check_fits(download.series, reihe, held)
    found = values.changes(held, download.series.values)
    if found:
        reply = store.save(None, reihe, download.filename, download.data, "original", internal=True)
        services.append(None, reihe, found, f"Abruf: {service_of(reihe)}", document=reply)
    return f"{services.summary(found)}."


def fetch(reihe: Reihe) -> None:
    """Fetch one series and note the result. A failure changes no value."""
    try:
        result, succeeded = _take(reihe, _download(reihe)), True
    except Refusal as refusal:
        result, succeeded = str(refusal).replace("\0", ""), False
    outcome = {"zeit": timezone.now(), "erfolgreich": succeeded, "ergebnis": result}
    Abruf.objects.update_or_create(reihe=reihe, defaults=outcome)

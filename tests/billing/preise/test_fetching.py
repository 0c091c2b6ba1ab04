import runpy
from datetime import timedelta

import pytest
from django.core import serializers
from django.urls import reverse
from django.utils import timezone

from billing.preise import jobs, services
from billing.preise.models import Abruf
from foundation.documents import queue
from foundation.documents.models import Job
from foundation.errors import Refusal
from foundation.journal.models import Entry
from stoffpreis.settings import prices
from tests.billing.preise.readers.fixtures import ECB_CSV, FLAT, zipped
from tests.billing.preise.test_clients import TOKEN, no_proxy, reply, server  # noqa: F401
from tests.billing.preise.test_values import betonstahl, held
from tests.samples import sample


@pytest.fixture
def service(server, settings):  # noqa: F811
    settings.GENESIS_URL = settings.ECB_URL = server.url
    settings.PRICE_FETCH, settings.GENESIS_TOKEN = True, TOKEN
    server.reply = reply(zipped(FLAT))
    return server


def tick():
    jobs.schedule_fetch()
    queue.run_pending()


def test_the_fetch_is_off_unless_switched_on(world, settings):
    assert not settings.PRICE_FETCH
    services.create_reihe(world.verwaltung, bezeichnung="Dollar", art="kurs")
    jobs.schedule_fetch()
    assert not Job.objects.filter(kind=jobs.KIND).exists()


def test_an_index_is_fetched_once_a_day(world, service, client_of):
    reihe = betonstahl(world)
    services.create_reihe(world.verwaltung, bezeichnung="MGO", art="bunker")
    tick()
    tick()
    assert (len(service.seen), held(reihe)) == (1, {"01/2024": "88.4", "02/2024": "90.3"})
    assert "2 Werte neu" in client_of(world.bau).get(reihe.get_absolute_url()).text
    Job.objects.update(created_at=timezone.now() - timedelta(hours=25))
    service.reply = reply(zipped(FLAT.replace("90,3", "90,5")))
    tick()
    assert (held(reihe)["02/2024"], Abruf.objects.get().ergebnis) == ("90.5", "1 Wert berichtigt.")


def test_the_recorded_rates_need_no_token_and_one_failure_stops_no_other_series(world, service):
    index, kurs = betonstahl(world), services.create_reihe(world.verwaltung, bezeichnung="USD", art="kurs")
    service.reply = reply(sample("indices/ecb_EXR.M.USD_csvdata_2024Q1.csv").read_bytes())
    tick()
    assert (index.abruf.erfolgreich, len(held(kurs))) == (False, 3)
    assert [token for _, _, token, _ in service.seen] == [TOKEN, None]


def test_a_rebased_index_does_not_enter_the_old_series(world, service):
    reihe = betonstahl(world, basis="2015")
    tick()
    assert held(reihe) == {}
    assert "2021=100" in reihe.abruf.ergebnis and "2015=100" in reihe.abruf.ergebnis


def test_a_time_out_is_shown_on_the_series(world, service, settings, client_of):
    kurs = services.create_reihe(world.verwaltung, bezeichnung="USD", art="kurs")
    settings.PRICE_FETCH_TIMEOUT = 0.2
    service.reply, service.drip = reply(ECB_CSV.encode(), length=10**6), b" "
    tick()
    assert held(kurs) == {}
    assert "Zeitüberschreitung" in client_of(world.bau).get(kurs.get_absolute_url()).text
    assert "fehlgeschlagen" in client_of(world.bau).get(reverse("preise:list")).text


def test_the_token_is_neither_stored_nor_logged(world, service, caplog):
    betonstahl(world)
    service.reply = reply(f'{{"Status": {{"Code": 15, "Content": "{TOKEN} ist ungültig"}}}}'.encode())
    tick()
    stored = serializers.serialize("json", [*Abruf.objects.all(), *Job.objects.all(), *Entry.objects.all()])
    assert "Status 15" in stored and TOKEN not in stored + caplog.text


@pytest.mark.parametrize(
    ("name", "value"), [("PRICE_FETCH", "ja"), ("PRICE_FETCH_TIMEOUT", "60s"), ("ECB_URL", "ezb")]
)
def test_a_bad_setting_is_refused_by_name(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(Refusal, match=f"^{name}: "):
        runpy.run_path(prices.__file__)

import os
import shutil
import uuid
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.processes.installation import Installation

SERVER = os.environ.get("DATABASE_URL", "")


def _on_server(sql):
    with psycopg.connect(SERVER, autocommit=True) as server:
        server.execute(sql)


@pytest.fixture
def install(tmp_path):
    """`install()` is a new installation: on a PostgreSQL database of its own where the suite runs on one."""
    made, databases = [], []

    def make(postgresql=bool(SERVER), **settings):
        if postgresql and not SERVER:
            pytest.skip("needs PostgreSQL: scripts/with-services scripts/test")
        if postgresql:
            databases.append(name := f"stoffpreis_test_{uuid.uuid4().hex}")
            _on_server(f"CREATE DATABASE {name}")
            settings["DATABASE_URL"] = urlsplit(SERVER)._replace(path=f"/{name}").geturl()
        if postgresql and (url := os.environ.get("REDIS_URL")):
            # Installations that run side by side must not take each other's messages.
            number = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw")) % 16
            settings["REDIS_URL"] = urlsplit(url)._replace(path=f"/{number}").geturl()
        made.append(Installation(tmp_path / f"site{len(made)}", **settings))
        return made[-1]

    yield make
    for installation in made:
        installation.close()
    for name in databases:
        _on_server(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def site(install):
    return install()


@pytest.fixture
def redis(site):
    if not shutil.which("redis-server"):
        pytest.skip("needs redis-server: scripts/setup --ci")
    site.environment.pop("REDIS_URL", None)
    return site.start_redis()

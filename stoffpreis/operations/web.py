"""`stoffpreis web`: gunicorn with this application."""

from argparse import SUPPRESS
from typing import Any

import django
from django.conf import settings
from django.db import connections
from django.urls import reverse
from gunicorn.app.base import BaseApplication

from stoffpreis.operations import startup


class _Server(BaseApplication):
    def __init__(self, options: dict[str, Any]) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from stoffpreis.wsgi import application

        # Loading all views before the fork spares each process its slow first request.
        reverse("start")
        return application


def main(argv: list[str]) -> int:
    parser = startup.address_parser("web", "Startet nur den Webserver. Die Datenbank muss migriert sein.")
    parser.add_argument("--socket", type=int, help=SUPPRESS)  # the descriptor that `serve` listens on
    options = parser.parse_args(argv)
    descriptor = options.socket or startup.listen(options.host, options.port).detach()
    django.setup()
    if not options.socket:
        startup.require_current_database()
        print(startup.greeting(), flush=True)
    connections.close_all()
    _Server(
        {
            "bind": f"fd://{descriptor}",
            "workers": settings.WEB_PROCESSES,
            "worker_class": "gthread",
            "threads": 4,
            "timeout": 120,
            "graceful_timeout": 8,
            "preload_app": True,
            "control_socket_disable": True,
            "loglevel": "warning",
            "logconfig_dict": settings.LOGGING,
        }
    ).run()
    return 0

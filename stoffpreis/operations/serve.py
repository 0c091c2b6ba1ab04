"""`stoffpreis serve`: migrates, then keeps a web server and a worker running."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence

import django
from celery.platforms import set_pdeathsig
from django.conf import settings
from django.core.management import call_command
from django.db import connections

from foundation.places import CODE_DIR
from stoffpreis.operations import startup

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 9
_LONGEST_PAUSE_SECONDS = 30


class _Child:
    """A command of ours that is started again when it ends, with longer pauses if it keeps ending."""

    def __init__(self, arguments: Sequence[str], descriptors: Sequence[int] = ()) -> None:
        self.arguments, self.descriptors = arguments, descriptors
        self.pause = 0.0
        self.start()

    def start(self) -> None:
        self.started = time.monotonic()
        self.process = subprocess.Popen(
            [sys.executable, "-m", "stoffpreis", *self.arguments],
            cwd=CODE_DIR,
            env=os.environ | {"STOFFPREIS_DATA": str(settings.DATA_DIR)},
            stdin=subprocess.DEVNULL,
            pass_fds=self.descriptors,
            preexec_fn=lambda: set_pdeathsig("SIGTERM"),
        )

    def revive(self) -> None:
        lived = time.monotonic() - self.started
        if self.process.poll() is None or lived < self.pause:
            return
        logger.warning("%s ended with status %s and starts again", self.arguments[0], self.process.returncode)
        self.pause = (
            0 if lived > 2 * _LONGEST_PAUSE_SECONDS else min(2 * self.pause + 1, _LONGEST_PAUSE_SECONDS)
        )
        self.start()


def _stop(children: Sequence[_Child]) -> None:
    """A job that outlasts the grace is cut off, and done again after the next start."""
    for child in children:
        child.process.terminate()
    deadline = time.monotonic() + _GRACE_SECONDS
    for child in children:
        try:
            child.process.wait(max(0, deadline - time.monotonic()))
        except subprocess.TimeoutExpired:
            child.process.kill()
            child.process.wait()


def main(argv: list[str]) -> int:
    parser = startup.address_parser("serve", "Migriert die Datenbank und startet Webserver und Worker.")
    options = parser.parse_args(argv)
    descriptor = startup.listen(options.host, options.port).detach()
    django.setup()
    call_command("migrate", verbosity=0, interactive=False)
    greeting = startup.greeting()
    connections.close_all()

    received: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, lambda number, frame: received.append(number))
    children = [_Child(["web", "--socket", str(descriptor)], [descriptor]), _Child(["worker"])]
    try:
        print(f"{greeting}\n\nBeenden mit Strg+C.", flush=True)
        while not received:
            for child in children:
                child.revive()
            time.sleep(0.2)
    finally:
        _stop(children)
    return 0

"""A scratch installation whose commands run as real processes."""

import contextlib
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

ROOT = Path(__file__).resolve().parents[2]
PATIENCE = 180
_OURS = ("STOFFPREIS_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def until(condition):
    """The condition's first true value. The limit only ends a test that hangs."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def children(pid):
    """Each child's id with its command line."""
    listed = subprocess.run(
        ["ps", "-ww", "-o", "pid=,args=", "--ppid", str(pid)], capture_output=True, text=True
    )
    return {int(line.split()[0]): line for line in listed.stdout.splitlines()}


def group_is_gone(process):
    """Every thread counts: the last one to end closes its process's sockets and files."""
    line = ["ps", "-L", "-o", "stat=", "-g", str(process.pid)]
    listed = subprocess.run(line, capture_output=True, text=True)
    return all(state.startswith("Z") for state in listed.stdout.split())


def kill(process):
    """As a power cut would: the process and all that it started."""
    if not group_is_gone(process):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    until(lambda: group_is_gone(process))


class Visitor:
    """A browser without scripts."""

    def __init__(self, url, *handlers):
        self.url = url
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()), *handlers)

    def open(self, path, data=None, headers=None):
        request = Request(self.url + path, data, {"Origin": self.url, **(headers or {})})
        try:
            response = self.opener.open(request, timeout=PATIENCE)
        except HTTPError as error:
            response = error
        with response:
            self.status, self.path = response.status, response.url.removeprefix(self.url)
            return response.read().decode(errors="replace")

    def form(self, path):
        """The hidden fields of a page."""
        tags = re.findall(r'<input type="hidden"[^>]*>', self.open(path))
        fields = [dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in tags]
        return {field["name"]: field.get("value", "") for field in fields if "name" in field}

    def post(self, path, fields):
        return self.open(path, urlencode(fields).encode())

    def submit(self, path, **fields):
        return self.post(path, self.form(path) | fields)

    def upload(self, path, name, content):
        fields = self.form(path) | {"file": SimpleUploadedFile(name, content)}
        return self.open(path, encode_multipart(BOUNDARY, fields), {"Content-Type": MULTIPART_CONTENT})

    def log_in(self, email, password):
        self.open("/")
        self.submit(self.path, username=email, password=password)
        assert self.path == "/", "the login was refused"
        return self


class Installation:
    def __init__(self, folder, **settings):
        folder.mkdir()
        self.folder, self.data, self.port, self.processes = folder, folder / "data", free_port(), []
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(_OURS)}
        self.environment |= {"STOFFPREIS_DATA": str(self.data), "STOFFPREIS_JOB_PULSE": "1", **settings}
        self.program = [sys.executable, str(ROOT / "manage.py")]

    def attempt(self, *arguments):
        line = [*self.program, *map(str, arguments)]
        return subprocess.run(
            line, env=self.environment, cwd=self.folder, capture_output=True, text=True, timeout=900
        )

    def run(self, *arguments):
        result = self.attempt(*arguments)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def call(self, function, *arguments):
        """Run a function of a test module inside the installation. Arguments and result are JSON."""
        code = (
            f"import json; from {function.__module__} import {function.__name__} as function; "
            f"print(json.dumps(function(*{arguments!r}), default=str))"
        )
        return json.loads(self.run("shell", "--no-imports", "-c", code))

    def spawn(self, line):
        with (self.folder / "log").open("a") as log:
            process = subprocess.Popen(
                line, env=self.environment, cwd=self.folder, stdout=log, stderr=log, start_new_session=True
            )
        self.processes.append(process)
        return process

    def start(self, command):
        return self.spawn(
            [*self.program, command, *([] if command == "worker" else ["--port", str(self.port)])]
        )

    def start_redis(self):
        """One of its own, at the same address each time and with nothing remembered."""
        url = self.environment.setdefault("REDIS_URL", f"redis://127.0.0.1:{free_port()}/0")
        port = int(re.findall(r":(\d+)/", url)[0])
        process = self.spawn(["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""])
        until(lambda: is_listening(port))
        return process

    @property
    def log(self):
        path = self.folder / "log"
        return path.read_text() if path.exists() else ""

    def health(self):
        until(
            lambda: is_listening(self.port) or all(process.poll() is not None for process in self.processes)
        )
        return json.loads(Visitor(self.url).open("/health/"))

    def query(self, sql):
        """Read the database directly: quick enough to watch a job's state."""
        if url := self.environment.get("DATABASE_URL"):
            import psycopg

            database = psycopg.connect(url)
        else:
            import sqlite3

            database = sqlite3.connect(self.data / "stoffpreis.sqlite3", timeout=30)
        with contextlib.closing(database):
            return database.execute(sql).fetchall()

    def close(self):
        for process in self.processes:
            kill(process)
        print(self.log)

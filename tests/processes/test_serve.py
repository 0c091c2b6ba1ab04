import json
import os
import re
import signal
import socket
import socketserver
import threading
from email import message_from_bytes, policy

import pytest

from tests.processes import scenes
from tests.processes.installation import Visitor, children, group_is_gone, is_listening, until


def child(serve, command):
    found = (pid for pid, line in children(serve.pid).items() if f"-m stoffpreis {command}" in line)
    return next(found, None)


def test_an_empty_installation_serves_its_setup_link_and_stops_on_ctrl_c(site):
    serve = site.start("serve")
    (link,) = until(lambda: re.findall(rf"{site.url}(/einrichten/\S+)\n", site.log))
    visitor = Visitor(site.url)
    assert "Behörde" in visitor.open(link)
    assert visitor.status == 200
    until(lambda: site.health()["status"] == "ok")
    os.killpg(serve.pid, signal.SIGINT)
    assert serve.wait(60) == 0
    until(lambda: group_is_gone(serve))
    assert "Traceback" not in site.log


def test_children_that_die_come_back_and_none_outlives_serve(site):
    serve = site.start("serve")
    until(lambda: site.health()["status"] == "ok")
    first = {child(serve, "web"), child(serve, "worker")}
    for pid in first:
        os.kill(pid, signal.SIGKILL)
    until(lambda: len({child(serve, "web"), child(serve, "worker")} - first - {None}) == 2)
    site.call(scenes.contract)
    until(lambda: site.query("SELECT 1 FROM documents_document WHERE sealed"))
    assert site.health()["status"] == "ok"
    serve.terminate()
    assert serve.wait(60) == 0
    until(lambda: group_is_gone(serve))
    assert not is_listening(site.port)
    entries = [json.loads(line) for line in site.log.splitlines() if line.startswith("{")]
    assert "worker ended with status -9 and starts again" in [entry["message"] for entry in entries]


def test_a_busy_port_is_named(site):
    with socket.create_server(("127.0.0.1", site.port)):
        result = site.attempt("serve", "--port", site.port)
    assert result.returncode == 1
    assert result.stderr.startswith(f"127.0.0.1, Port {site.port}: Der Port ist belegt.")


@pytest.mark.parametrize("command", [["web", "--port", "0"], ["worker"]])
def test_nothing_runs_on_a_database_that_is_not_migrated(site, command):
    assert "stoffpreis migrate" in site.attempt(*command).stderr


def test_flush_called_from_python_meets_the_triggers(site):
    site.call(scenes.write_mail)
    before = site.query("SELECT count(*) FROM journal_entry")
    assert site.call(scenes.flush) is True
    assert site.query("SELECT count(*) FROM journal_entry") == before


class MailSink(socketserver.StreamRequestHandler):
    def handle(self):
        self.wfile.write(b"220 sink\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 go on\r\n")
                data = b"".join(iter(self.rfile.readline, b".\r\n"))
                self.server.received.append(message_from_bytes(data, policy=policy.default))
            self.wfile.write(b"221 bye\r\n" if line.upper().startswith(b"QUIT") else b"250 ok\r\n")


def test_the_worker_delivers_mail_by_smtp(install):
    with socketserver.TCPServer(("127.0.0.1", 0), MailSink) as sink:
        sink.received = []
        threading.Thread(target=sink.serve_forever, daemon=True).start()
        site = install(EMAIL_URL=f"smtp://127.0.0.1:{sink.server_address[1]}", EMAIL_FROM="amt@example.org")
        address = site.call(scenes.write_mail)
        site.start("worker")
        until(lambda: site.query("SELECT DISTINCT status FROM documents_job") == [("done",)])
        sink.shutdown()
    (sent,) = [message for message in sink.received if message["Subject"] == "Frist für Brücke"]
    assert (sent["From"], sent["To"]) == ("amt@example.org", address)

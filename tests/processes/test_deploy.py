"""The files in deploy/, with only their paths and ports replaced."""

import os
import re
import shlex
import shutil
import ssl
import subprocess
from urllib.request import HTTPSHandler

import pytest

from tests.processes import scenes
from tests.processes.installation import ROOT, Visitor, free_port, is_listening, until
from tests.world import PASSWORD


def program(name):
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") or pytest.skip(f"needs {name}")


def adapted(source, folder, replacements):
    text = source.read_text()
    for old, new in replacements.items():
        text = text.replace(old, str(new))
    (folder / source.name).write_text(text)
    return folder / source.name


def test_the_systemd_units_are_sound_and_their_commands_run(site):
    wrapper = site.folder / "stoffpreis"
    wrapper.write_text(f'#!/bin/sh\nexec {shlex.join(site.program)} "$@"\n')
    wrapper.chmod(0o755)
    paths = {
        "8000": site.port,
        "/opt/stoffpreis/bin/stoffpreis": wrapper,
        "/var/backups/stoffpreis": site.folder,
    }
    units = [adapted(unit, site.folder, paths) for unit in (ROOT / "deploy/systemd").iterdir()]
    verified = subprocess.run([program("systemd-analyze"), "verify", *units], capture_output=True, text=True)
    assert verified.returncode == 0, verified.stderr
    assert "stoffpreis-" not in verified.stderr

    def start(name):
        (line,) = re.findall("ExecStart=(.*)", (site.folder / f"stoffpreis-{name}.service").read_text())
        return site.spawn(shlex.split(line.replace("%%", "%").replace("$$", "$")))

    assert start("migrate").wait() == 0
    services = [start("web"), start("worker")]
    until(lambda: site.health()["status"] == "ok")
    assert start("backup").wait() == 0
    assert len(list(site.folder.glob("*.zip"))) == 1
    for service in services:
        service.terminate()
    assert [service.wait(60) for service in services] == [0, 0]


def test_a_login_works_through_nginx_with_tls(install):
    nginx, port = program("nginx"), free_port()
    url = f"https://127.0.0.1:{port}"
    site = install(STOFFPREIS_URL=url)
    folder = site.folder
    request = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out fullchain.pem -subj /CN=test"
    line = [program("openssl"), *request.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(line, cwd=folder, check=True, capture_output=True)
    replacements = {
        "127.0.0.1:8000": f"127.0.0.1:{site.port}",
        "listen 80;": f"listen 127.0.0.1:{free_port()};",
        "listen 443 ": f"listen 127.0.0.1:{port} ",
        "stoffpreis.example.org": "127.0.0.1",
        "/etc/ssl/stoffpreis": folder,
        "/var/log/nginx": folder,
    }
    example = adapted(ROOT / "deploy/nginx.conf", folder, replacements)
    scratch = "".join(
        f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    (folder / "main.conf").write_text(
        f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ {scratch} access_log off; include {example}; }}"
    )
    people = site.call(scenes.contract)
    site.start("web")
    site.spawn([nginx, "-p", folder, "-c", folder / "main.conf", "-e", "stderr"])
    until(lambda: is_listening(port) and is_listening(site.port))

    visitor = Visitor(url, HTTPSHandler(context=ssl.create_default_context(cafile=folder / "fullchain.pem")))
    visitor.open("/passwort/geheimer-link/")
    visitor.log_in(people["bau"], PASSWORD)
    assert "Brücke" in visitor.open(f"/vertraege/{people['vertrag']}/")
    until(lambda: "/vertraege/" in (folder / "stoffpreis.log").read_text())
    assert "geheimer-link" not in (folder / "stoffpreis.log").read_text() + site.log

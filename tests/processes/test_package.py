"""The package as others get it, in an environment of its own and away from the checkout."""

import re
import subprocess
import sys
from urllib.parse import urljoin

import pytest

from tests.processes.installation import ROOT, Visitor, until

pytestmark = pytest.mark.package


def run(*line):
    subprocess.run(line, check=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_builds_and_serves_the_demo(install, tmp_path, source):
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    run(tmp_path / "venv/bin/pip", "install", "-q", "--no-compile", "-c", ROOT / "requirements.txt", package)
    site = install()
    site.program = [str(tmp_path / "venv/bin/stoffpreis")]
    site.environment.pop("PYTHONPATH", None)

    site.run("demo")
    assert list(site.data.rglob("*.pdf"))
    site.run("verify")

    site.start("serve")
    until(lambda: site.health()["status"] == "ok")
    visitor = Visitor(site.url)
    assets = re.findall(r'(?:href|src)="(/static/[^"]+)"', visitor.open("/"))
    assert visitor.status == 200
    for asset in assets:
        text = visitor.open(asset)
        assert visitor.status == 200, asset
        if asset.endswith("/site.css"):
            assets += [
                urljoin(asset, found) for found in re.findall(r'url\("?([^")]+)', text) if ":" not in found
            ]
    assert any("/fonts/" in asset for asset in assets)

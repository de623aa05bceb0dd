"""The wheel, the Docker image and the requirements of each platform."""

import json
import re
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

from tests.support.jobs import QUICK_FIT, assert_one_result, submit_fit
from tests.support.queries import EXAMPLE
from tests.support.site import ROOT, Site, wait_for

THREADS = """
import logging, os, sys, mixflux
from concurrent.futures import ThreadPoolExecutor
before = os.environ.get("TZ"), logging.root.handlers[:]
ask = lambda _: mixflux.predict("dodecane", "hexane", 0.5, basis="mass").D.value
print(len(set(ThreadPoolExecutor(8).map(ask, range(32)))))
print(before == (os.environ.get("TZ"), logging.root.handlers), "thermo" in sys.modules)
"""


def declared():
    return tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]


def pinned():
    return [line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith("#")]


def wanted_on(lines, system, machine):
    platform = {"sys_platform": system, "platform_machine": machine}
    return [need for need in map(Requirement, lines) if not need.marker or need.marker.evaluate(platform)]


@pytest.mark.slow
def test_the_commands_of_the_dockerfile_and_of_compose_give_a_working_site(server_site, tmp_path):
    """No Docker engine is needed: the image's files are copied and its commands run as they are written."""
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.search(r"^USER (?!root)", dockerfile, re.MULTILINE)
    build = tmp_path / "app"
    target = tmp_path / "installed"
    build.mkdir()
    for line in re.findall(r"^COPY (.*) \S+$", dockerfile, re.MULTILINE):
        subprocess.run(["cp", "-r", *line.split(), build], cwd=ROOT, check=True)
    assert "RUN pip install --no-deps .\n" in dockerfile
    offline = ["--no-build-isolation", "--no-index", "--target", target]
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-deps", *offline, "."], cwd=build, check=True)

    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    assert services.keys() == {"web", "worker", "redis", "postgres"}
    site = server_site
    site.env["PYTHONPATH"] = str(target)
    site.command = [sys.executable, target / "bin" / "mixflux"]
    site.start(*services["worker"]["command"][1:])
    site.serve(*[part.replace("0.0.0.0", "127.0.0.1") for part in services["web"]["command"][2:]])
    assert_one_result(site, submit_fit(site, QUICK_FIT), attempts=1)
    assert all(site.get(path).ok for path in ("/", "/static/mixflux/main.js", "/static/plotly/plotly.min.js"))

    health = json.loads(re.search(r"^HEALTHCHECK .*CMD (.*)", dockerfile, re.MULTILINE)[1])
    health = [sys.executable, *(part.replace("http://127.0.0.1:8000", site.url) for part in health[1:])]
    assert subprocess.run(health).returncode == 0
    site.kill(site.server)
    assert wait_for(lambda: subprocess.run(health, capture_output=True).returncode)


@pytest.mark.slow
def test_the_wheel_sets_itself_up_from_threads_and_serves_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    target = tmp_path / "installed"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", target, wheel],
        check=True,
    )
    site = Site(tmp_path / "data", PYTHONPATH=str(target))
    site.command = [sys.executable, target / "bin" / "mixflux"]
    done = subprocess.run(
        [sys.executable, "-c", THREADS], env=site.env, cwd=site.folder, capture_output=True, text=True
    )
    assert done.stdout.split() == ["1", "True", "False"], done.stderr
    assert done.stderr.count("Building the catalogue: 0 %") == 1
    try:
        site.serve()
        assert site.get("/api/v1/predict/", **EXAMPLE).json()["D"]["value"] > 0
        assert all(
            site.get(path).ok for path in ("/", "/static/mixflux/main.js", "/static/plotly/plotly.min.js")
        )
        assert site.python("import predictor; print(predictor.__file__)").startswith(str(target))
    finally:
        site.close()


@pytest.mark.django_db
@pytest.mark.parametrize("listed", [declared, pinned])
@pytest.mark.parametrize(
    ("system", "machine", "expected"),
    [
        ("linux", "aarch64", set()),
        ("linux", "x86_64", {"feos", "si-units"}),
        ("darwin", "arm64", {"feos", "si-units"}),
        ("win32", "AMD64", {"feos", "si-units", "pywin32"}),
    ],
)
def test_each_platform_requires_only_the_packages_that_have_wheels_for_it(listed, system, machine, expected):
    names = {need.name for need in wanted_on(listed(), system, machine)}
    assert names & {"feos", "si-units", "pywin32"} == expected


@pytest.mark.django_db
@pytest.mark.parametrize("listed", [declared, pinned])
def test_an_intel_mac_gets_the_last_rdkit_that_was_built_for_it(listed):
    needs = [need for need in wanted_on(listed(), "darwin", "x86_64") if need.name == "rdkit"]
    allowed = [
        version for version in ("2025.9.3", "2026.9.3") if all(version in need.specifier for need in needs)
    ]
    assert allowed == ["2025.9.3"]

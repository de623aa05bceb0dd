"""`fit_outside --write`, in a copy of the code whose parts are stand-ins, so that no shipped file changes."""

import json
import shutil

import pytest

from maintenance import PARTS
from tests.support.site import ROOT

pytestmark = pytest.mark.slow

# Each reports what it sees, and leaves its mark. Two also change a file of the catalogue.
STAND_IN = """
import json

from mixtures.catalogue import estimates, measured
from mixtures.models import Constant
from mixtures.prediction import parameters

from . import Fitted


def fit(folder, snapshot):
    part = __name__.rpartition(".")[2]
    liquid = snapshot.find("triethanolamine")
    seen = {
        "parts": sorted(parameters.active(snapshot)["seen"]),
        "viscosity": liquid.curves["viscosity"].function.anchor_value,
        "weight": estimates.fitted()["parachor_per_size"],
        "parachor": Constant.objects.filter(name="parachor", source__contains="McGowan").first().value,
    }
    files = {}
    if part == "liquids":
        files[measured.FILE] = measured.FILE.read_text().replace(f",{seen['viscosity']:.6g},", ",0.777,")
    if part == "estimators":
        files[estimates.FILE] = json.dumps(estimates.fitted() | {"parachor_per_size": 2 * seen["weight"]})
    return Fitted({"seen": {part: seen}}, files)
"""


@pytest.fixture
def code(tmp_path):
    for name in ("maintenance", "mixflux", "mixtures", "predictor", "static", "templates"):
        shutil.copytree(ROOT / name, tmp_path / name)
    for part in PARTS:
        (tmp_path / "maintenance" / f"{part}.py").write_text(STAND_IN)
    return tmp_path


def test_each_part_sees_what_the_earlier_ones_wrote(code, new_site):
    site = new_site(PYTHONPATH=str(code))
    seen = json.loads(site.run("fit_outside", code, "--write").stdout)["seen"]
    assert [seen[part]["parts"] for part in PARTS] == [sorted(PARTS[:place]) for place in range(len(PARTS))]
    assert seen["liquids"]["viscosity"] != seen["estimators"]["viscosity"] == 0.777
    for name in ("weight", "parachor"):
        assert seen["pressure"][name] == pytest.approx(2 * seen["estimators"][name])


def test_a_part_that_fails_stops_the_later_ones(code, new_site):
    shutil.copy(ROOT / "maintenance" / "liquids.py", code / "maintenance")
    done = new_site(PYTHONPATH=str(code)).run("fit_outside", code / "nowhere", "--write", check=False)
    assert done.returncode
    assert "Cannot read" in done.stderr
    assert "Traceback" not in done.stderr
    assert "seen" not in (code / "mixtures" / "data" / "fitted" / "estimators.json").read_text()

"""The numbers that models use: the papers' constants and those fitted by `manage.py calibrate`."""

import json
from dataclasses import dataclass
from functools import cache
from typing import Any

from mixtures import data
from mixtures.physics import alkanes

CALIBRATION_FILE = data.FOLDER / "calibration.json"
Sections = dict[str, dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Parameters:
    name: str
    sections: Sections

    def __getitem__(self, section: str) -> dict[str, Any]:
        return self.sections.get(section, {})

    def changed(self, changes: Sections) -> "Parameters":
        return Parameters(self.name, merged(self.sections, changes))


def merged(base: Sections, changes: Sections) -> Sections:
    return base | {section: base.get(section, {}) | values for section, values in changes.items()}


@cache
def calibration() -> Sections:
    return json.loads(CALIBRATION_FILE.read_text(encoding="utf-8"))


@cache
def published() -> Parameters:
    constants = {
        "diffusion_constant": alkanes.DIFFUSION_CONSTANT,
        "soret_scale": alkanes.SORET_SCALE,
        "soret_curvature": alkanes.SORET_CURVATURE,
    }
    return Parameters("published", merged(calibration(), {"constants": constants}))

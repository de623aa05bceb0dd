"""What only maintainers run: `audit_catalogue` and `fit_outside`. The running site never imports this folder.

`fit_outside` fits constants of ours on public data sets that are too large, or not free enough, to bundle.
Each of its parts is a module with a function `fit(folder, snapshot)`, which returns a `Fitted`.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mixtures import data

# The parts of `fit_outside`. Each rests on what the earlier ones have written.
PARTS = ("liquids", "estimators", "pressure", "mixing", "miscibility", "diffusion", "gases", "blends", "cuts")
# The catalogue in the database is built from what these write.
CATALOGUE_PARTS = ("liquids", "estimators")


@dataclass
class Fitted:
    """What one part of `fit_outside` has fitted."""

    # Constants, intervals and left-out errors, which become part of every parameter set.
    sections: dict[str, Any]
    # The text of any other file that the part makes.
    files: dict[Path, str] = field(default_factory=dict)

    def write(self, part: str) -> None:
        """Writes the part's constants and its other files into mixtures/data."""
        constants = {data.FITTED_FOLDER / f"{part}.json": json.dumps(self.sections, indent=2) + "\n"}
        for path, text in (constants | self.files).items():
            path.write_text(text, encoding="utf-8")

"""Imports a part of NIST's archive into a new database, and holds the answers against a table of its values.

It then imports the viscosities and densities too, and times the first answer for a pair.
Run `python -m benchmarks.nist FOLDER`. The folder has ThermoML-part.tgz and diffusion.csv.
"""

import os
import sys
import tempfile
import time
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

import mixflux
from tests.support.site import Site

from .timing import Figure

CLOSE = 0.05  # the relative error up to which an answer counts as close
# The most measured liquids, which makes their pairs the slowest.
LIQUIDS = (
    "water",
    "ethanol",
    "methanol",
    "1-propanol",
    "acetone",
    "toluene",
    "hexane",
    "heptane",
    "decane",
    "cyclohexane",
    "benzene",
    "DMSO",
)


def with_errors(rows: pd.DataFrame) -> pd.DataFrame:
    """Returns the rows of one pair or liquid, with the answer's relative error and what it rests on."""
    first = rows.iloc[0]
    state = {"temperature_K": rows.T_K.to_numpy(), "pressure_Pa": rows.p_Pa.fillna(101325).to_numpy()}
    try:
        if first.set == "self":
            estimate = mixflux.self_diffusion(f"smiles:{first.smiles_1}", **state).D_self
        else:
            names = f"smiles:{first.smiles_1}", f"smiles:{first.smiles_2}"
            estimate = mixflux.predict(*names, rows.fraction_1.to_numpy(), basis=first.basis, **state).D
    except mixflux.InputError as error:
        return rows.assign(error=np.nan, inside=False, why=error.messages[0][-70:])
    low, high = estimate.interval_95
    why = (estimate.reason or f"{estimate.measurements_used} measurements used")[-70:]
    return rows.assign(error=estimate.value / rows.value - 1, inside=rows.value.between(low, high), why=why)


def summary(rows: pd.DataFrame) -> pd.Series:
    """Returns how many of the rows were answered, how closely, and how many lie inside their intervals."""
    answered = rows[rows.error.notna()]
    return pd.Series(
        {
            "rows": len(rows),
            "answered": len(answered),
            "AAD %": round(100 * answered.error.abs().mean(), 1),
            "within 5 %": round(100 * (answered.error.abs() <= CLOSE).mean(), 1),
            "inside %": round(100 * answered.inside.mean(), 1),
        }
    )


def print_accuracy(folder: Path) -> None:
    """Prints the summary of each set and of all rows, and then the pairs that are not answered closely."""
    table = pd.read_csv(folder / "diffusion.csv").query(
        "suspect != suspect and set != 'dense_co2' and not p_Pa > 1e8"
    )
    table = table.fillna({"smiles_2": "", "component_2": "", "basis": ""})
    groups = table.groupby(["set", "smiles_1", "smiles_2", "basis"])
    scored = pd.concat(with_errors(rows) for _, rows in groups)
    print(scored.groupby("set").apply(summary).to_string(), summary(scored).to_string(), sep="\n")
    for names, rows in scored.groupby(["set", "component_1", "component_2"]):
        if not rows.error.abs().mean(skipna=False) <= CLOSE:
            print(*(name[:30] for name in names), *summary(rows), rows.why.iloc[0], sep=" | ")


def time_new_pairs() -> Figure:
    """Returns the median time for a new pair whose liquids were each asked before with another partner."""

    def seconds(pair: tuple[str, ...]) -> float:
        start = time.perf_counter()
        mixflux.predict(pair[0], pair[1], 0.5, "mole")
        return time.perf_counter() - start

    warmed_up = {pair: seconds(pair) for pair in zip(LIQUIDS[::2], LIQUIDS[1::2], strict=True)}
    times = np.array([seconds(pair) for pair in combinations(LIQUIDS, 2) if pair not in warmed_up])
    detail = f"{(times <= 0.15).sum()} of {len(times)} within the target, the slowest {times.max():.2f} s"
    return Figure(
        "Seconds for a new pair of liquids that were asked before", np.median(times), detail, at_most=0.15
    )


def main(folder: Path) -> bool:
    """Runs both imports, prints the figures, and returns whether the target for a new pair is missed."""
    with tempfile.TemporaryDirectory() as data:
        site = Site(data)
        site.run("prepare")
        start = time.perf_counter()
        done = site.run("import_measurements", folder / "ThermoML-part.tgz", "--properties", "D,D_self")
        print(f"{done.stdout.strip()} It took {time.perf_counter() - start:.0f} s.")
        os.environ["MIXFLUX_DATA_DIR"] = data
        print_accuracy(folder)
        site.run("import_measurements", folder / "ThermoML-part.tgz", "--properties", "mu,rho")
        figure = time_new_pairs()
        print(figure)
    return figure.is_missed


if __name__ == "__main__":
    raise SystemExit(main(Path(sys.argv[1]).resolve()))

"""The ternary rules and the two theories, on the papers' own inputs."""

from itertools import combinations

import numpy as np
import pytest

from mixtures import data
from mixtures.physics import composition, multicomponent, soret
from mixtures.physics.soret import Critical
from tests.support import papers

TERNARY = data.rows("ternary")
NAMES = ("component_1", "component_2", "component_3")


def binary(first, second, w, quantity, source):
    """Returns the paper's value for the binary, interpolated in mass fraction."""
    by_fraction = {}
    for row in papers.BINARY:
        wanted = (row["source"], row["property"], row["T_K"], row["basis"]) == (
            source,
            quantity,
            "298.15",
            "mass",
        )
        if (
            wanted
            and row["technique"] != "TDFRS"
            and {row["component_1"], row["component_2"]} == {first, second}
        ):
            turned = row["component_1"] != first
            fraction = abs(turned - float(row["fraction_1"]))
            by_fraction[fraction] = float(row["value"]) * (-1 if turned and quantity == "D_T" else 1)
    return np.interp(w, sorted(by_fraction), [by_fraction[key] for key in sorted(by_fraction)])


def ternary(row, quantity):
    """Returns the paper's measured value for the ternary mixture of this row."""
    matches = (r for r in TERNARY if (r["source"], r["property"]) == (row["source"], quantity))
    return next(
        float(r["value"])
        for r in matches
        if all(r[name] == row[name] for name in NAMES)
        and abs(float(r["w_1"]) - float(row["fraction_1"])) + abs(float(r["w_2"]) - float(row["fraction_2"]))
        < 2e-3
    )


def by_rule(row):
    """Returns D'_T of this row by Larre's rule or Blanco's, from the paper's binaries."""
    w = np.array([float(row["fraction_1"]), float(row["fraction_2"]), 0])
    w[2] = 1 - w.sum()
    values = np.zeros((3, 3))
    weights = np.ones((3, 3))
    for i, j in combinations(range(3), 2):
        of_binary = {
            key: binary(row[NAMES[i]], row[NAMES[j]], w[i] / (w[i] + w[j]), key, row["source"])
            for key in ("D_T", "mu", "rho", "alpha")
        }
        values[i, j] = of_binary["D_T"]
        values[j, i] = -of_binary["D_T"]
        if row["model"].endswith("eq8"):
            whole = ternary(row, "mu") / ternary(row, "rho") / ternary(row, "alpha")
            weights[i, j] = weights[j, i] = of_binary["mu"] / of_binary["rho"] / of_binary["alpha"] / whole
    return multicomponent.pair_terms(w, values, weights).sum(axis=1)[int(row["property"][-1]) - 1]


@pytest.mark.parametrize(
    "row", papers.calculated("blanco2010_eq7") + papers.calculated("blanco2010_eq8"), ids=papers.label
)
def test_the_ternary_rules_give_the_printed_values(row):
    # Where the paper has no binary at the very mass ratio, ours is interpolated and theirs is not stated.
    interpolated = row["fraction_1"] == "0.303" or "differs" in row["note"]
    assert by_rule(row) == pytest.approx(float(row["value"]), rel=0.04 if interpolated else 0.01, abs=0)


def test_heat_of_transport_falls_short_of_table_4_as_the_docs_say():
    criticals = {
        row["component"]: Critical(float(row["T_c_K"]), float(row["p_c_Pa"]), float(row["omega"]))
        for row in papers.table("eos_parameters")
    }
    plain = []
    shifted = []
    for row in papers.calculated("srinivasan2011_NE1"):
        names = (row["component_1"], row["component_2"])
        masses = papers.masses(row)
        if row["property"] == "S_T":
            state = composition.mole_fraction(0.5, *masses), 298.15, 101325.0, [criticals[n] for n in names]
            plain.append(soret.heat_of_transport(*state) / float(row["value"]))
            if names[0] in papers.PURE:
                volumes = [papers.MOLAR_MASS[name] / float(papers.PURE[name]["rho"]) for name in names]
                shifted.append(soret.heat_of_transport(*state, volumes=volumes) / float(row["value"]))
    assert sum(ratio < 0 for ratio in plain) == 8
    assert len(plain) == 9
    assert (min(shifted), max(shifted)) == pytest.approx((0.31, 0.45), abs=0.005)


def test_mass_and_inertia_is_antisymmetric():
    constants = -1.68e-3, 7.44e-3, 3.55e-3
    forwards = soret.mass_and_inertia(0.17, 0.086, 3307.6, 443.5, *constants)
    assert forwards > 0
    assert soret.mass_and_inertia(0.086, 0.17, 443.5, 3307.6, *constants) == -forwards


def test_equal_frictions_give_a_scalar_fick_matrix_in_either_frame():
    x = np.array([0.1, 0.2, 0.3, 0.4])
    molar = multicomponent.fick_matrix(x, np.full((4, 4), 2.0), np.eye(3))
    assert molar == pytest.approx(2 * np.eye(3))
    assert multicomponent.to_mass_frame(molar, x, np.array([1.0, 2, 3, 7])) == pytest.approx(2 * np.eye(3))


def test_the_fick_matrix_solves_the_maxwell_stefan_equations():
    x = np.array([0.2, 0.5, 0.3])
    gradient = np.array([1.0, -0.4])
    coefficients = np.array([[1, 2.0, 0.5], [2.0, 1, 3.0], [0.5, 3.0, 1]])
    flux = -multicomponent.fick_matrix(x, coefficients, np.eye(2)) @ gradient
    velocity = np.append(flux, -flux.sum()) / x
    drag = x * (x * (velocity[:, None] - velocity) / coefficients).sum(axis=1)
    assert drag[:2] == pytest.approx(-gradient)

"""The correlations against the papers' own calculated values.

The tolerance is one unit of the last printed digit, plus the rounding of the three-digit inputs.
"""

from decimal import Decimal

import pytest

from mixtures.physics import alkanes, composition
from tests.support.papers import PURE, calculated, label, masses, printed_input


def printed(row, input_rounding=0.0):
    unit = 10.0 ** Decimal(row["value"]).as_tuple().exponent
    return pytest.approx(float(row["value"]), abs=unit + input_rounding * float(row["value"]), rel=0)


def mole_fraction(row):
    fraction = float(row["fraction_1"])
    return fraction if row["basis"] == "mole" else composition.mole_fraction(fraction, *masses(row))


def limits(row):
    first = PURE[row["component_1"]]
    second = PURE[row["component_2"]]
    values = (float(liquid[key]) for key in ("alpha", "mu") for liquid in (first, second))
    return alkanes.thermodiffusion_limits(*masses(row), *values)


@pytest.mark.parametrize(
    "row", calculated("mezquia2012_eq9") + calculated("mezquia2012_eq19", "mezquia2012"), ids=label
)
def test_mezquia2012_gives_the_d_of_its_tables_1_and_2(row):
    viscosity = printed_input(row, "mu", table="1", fraction_1=0.5)
    # The constant is printed as 1.18, so to 0.4 %; the table's rows imply 1.183.
    assert alkanes.mezquia2012(float(row["fraction_1"]), *masses(row), viscosity) == printed(row, 0.004)


@pytest.mark.parametrize("row", calculated("madariaga2010_eq5", "madariaga2010"), ids=label)
def test_madariaga2010_gives_the_d_t_of_its_tables_1_and_2(row):
    properties = printed_input(row, "alpha"), printed_input(row, "mu")
    if row["component_1"] == "tetradecane":  # erratum C5: its x = 0.30 stands for the equimass mixture
        row = row | {"fraction_1": "0.5", "basis": "mass"}
    assert alkanes.madariaga2010(mole_fraction(row), *masses(row), *properties) == printed(row, 0.002)


@pytest.mark.parametrize("row", calculated("madariaga2010_eq5_308K"), ids=label)
def test_madariaga2010_gives_the_d_t_at_308_k_of_thesis_table_3_22(row):
    properties = (printed_input(row, name, table="3.19", T_K="308.15") for name in ("alpha", "mu"))
    assert alkanes.madariaga2010(mole_fraction(row), *masses(row), *properties) == printed(row, 0.002)


@pytest.mark.parametrize("row", calculated("mezquia2014_eq15") + calculated("mezquia2014_eq16"), ids=label)
def test_the_dilute_limits_of_d_t_match_mezquia2014_table_3(row):
    assert alkanes.madariaga2010_linear(mole_fraction(row), *masses(row), *limits(row)) == printed(row, 0.002)


@pytest.mark.parametrize("row", calculated("mezquia2014_eq14", "mezquia2014"), ids=label)
def test_the_soret_slope_matches_lambda_of_mezquia2014_table_3(row):
    # Erratum F2: the paper itself gives 0.040 and 0.041 for decane + pentane.
    assert alkanes.soret_slope(*masses(row), *limits(row)) == pytest.approx(float(row["value"]), abs=0.002)


@pytest.mark.parametrize("row", calculated("mezquia2014_eq5"), ids=label)
def test_mezquia2014_gives_the_equimolar_soret_of_its_table_1(row):
    assert alkanes.mezquia2014(0.5, *masses(row), printed_input(row, "rho"), 0.0) == printed(row)


@pytest.mark.parametrize("row", calculated("mezquia2014_eq17", "mezquia2014"), ids=label)
def test_mezquia2014_gives_the_soret_of_its_table_2(row):
    density = printed_input(row, "rho", table="I", fraction_1=0.5)
    slope = alkanes.soret_slope(*masses(row), *limits(row))
    assert alkanes.mezquia2014(mole_fraction(row), *masses(row), density, slope) == printed(row, 0.002)

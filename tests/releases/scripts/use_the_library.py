"""A program written against the library of release 0.2. It runs on that release, and on today's code."""

import numpy as np

import mixflux

result = mixflux.predict("dodecane", "hexane", 0.5, "mass", 298.15, 101325, use_measurements=False)
low, high = result.D.interval_95
assert low < result.D.value < high
assert result.D.model == "mezquia2012"
assert result.D.unit == "m2/s"
assert (result.D.measurements_used, list(result.D.sources)) == (0, [])
assert result.D.why
assert np.isclose(result.S_T.value, result.D_T.value / result.D.value)
assert "Mixflux" in result.citation
assert result.state["mass_fraction_1"] == 0.5
assert result.bibtex.startswith("@")

table = mixflux.predict("toluene", "hexane", np.linspace(0, 1, 3), basis="mole", temperature_K=[[290], [400]])
assert table.D.value.shape == (2, 3)
assert {"D", "D_low", "S_T_high"} <= set(table.to_dataframe())
assert any(warning.code == "may_boil" and warning.where.any() for warning in table.warnings)

assert mixflux.curve("ethanol", "water", "mass", points=5).plot("D").data
assert mixflux.predict("acetone", "water", 0.5, basis="mass").S_T.reason
assert mixflux.self_diffusion("water", 298.15).D_self.value > 2e-9
blend = mixflux.blend(["THN", "IBB", "nC12"], [0.8, 0.1, 0.1], "mass")
assert np.shape(blend.D_matrix.value) == (2, 2)
assert len(blend.D_T_prime.value) == len(blend.to_dataframe())
try:
    mixflux.predict("dodecane", "hexane", 50, basis="mass")
except mixflux.InputError as error:
    assert isinstance(error, ValueError)
    assert list(error.errors) == ["fraction_1"]
else:
    raise AssertionError("50 is no fraction")

print(f"{mixflux.predict('dodecane', 'hexane', 0.5, basis='mass').D.value:.2e}")

"""Plans and the microchannel."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mixtures.physics import microchannel, separation
from tests.support.lab import example, reduce, tubes
from tests.support.queries import codes

pytestmark = pytest.mark.django_db
FLOWS = (3.3e-8, 5.4e-8, 7.5e-8, 13.3e-8)  # printed in m3/min, but the text has m3/s
# martin2011 Table 2, by the feed's share: c/c0 at each flow, without and with the Soret effect.
TABLE_2 = {
    0.10: [(0.13, 0.08), (0.17, 0.13), (0.20, 0.17), (0.26, 0.24)],
    0.15: [(0.20, 0.15), (0.25, 0.21), (0.29, 0.26), (0.37, 0.35)],
    0.23: [(0.30, 0.25), (0.36, 0.33), (0.41, 0.39), (0.52, 0.50)],
    0.37: [(0.46, 0.42), (0.53, 0.50), (0.59, 0.57), (0.69, 0.67)],
}


def test_a_planned_column_gives_the_measured_separation():
    # urteaga2012 Table IV: tetralin + dodecane at 2 MPa separates by 0.0781.
    known = {"D": 6e-10, "D_T": 5.80e-12, "viscosity": 1.50e-3, "density": 842.7, "alpha": 8.5e-4}
    answer = reduce("plan", **known, mass_fraction=0.5, temperature_difference_K=6)
    assert answer["column_separation"]["value"] == pytest.approx(0.0781, rel=0.005)
    assert answer["cell_separation"]["value"] == pytest.approx(5.8 / 600 * 6 / 4, rel=1e-3)
    assert answer["cell_relaxation_time"]["value"] == pytest.approx(0.005**2 / np.pi**2 / 6e-10)


def test_a_plan_from_names_has_intervals_and_usable_times():
    answer = reduce("plan", **example("plan"))
    low, high = answer["column_separation"]["interval_95"]
    assert 0 < low < high
    assert answer["column_time"]["interval_95"][0] > 3600
    top = tubes(answer["inputs"][0]["value"], answer["sampling_times_s"])["top"]
    assert np.diff(top) == pytest.approx(0.03 * 0.06, rel=0.01)


def test_a_plan_without_thermodiffusion_warns_and_gives_times_but_no_separation():
    answer = reduce("plan", **example("plan", component_1="acetone"))
    assert "missing_input" in codes(answer)
    assert "cell_separation" not in answer
    assert "cell_time" in answer


@given(st.floats(0.001, 0.999), st.floats(-30, 30))
def test_a_steady_profile_keeps_its_mean(mean, strength):
    profile = separation.steady_profile(np.linspace(0, 1, 4001), mean, strength)
    assert np.trapezoid(profile, dx=1 / 4000) == pytest.approx(mean, rel=1e-4)


@given(st.floats(-4, 4), st.floats(-20, 20), st.floats(0.01, 0.99), st.floats(1e-6, 0.999), st.floats(0, 1))
def test_the_channel_conserves_mass(log_fourier, strength, share, lower, upper):
    field = microchannel.solve(10**log_fourier, strength, share, lower, upper)
    assert field.w @ field.flows == pytest.approx(share * lower + (1 - share) * upper, rel=1e-8)
    assert field.w.min() > -1e-6
    assert field.w.max() < 1 + 1e-6


def test_the_channel_converges_at_second_order():
    outlets = [microchannel.solve(0.1, 1, 0.23, 0.1, 0, cells).outlet(True) for cells in (30, 60, 120, 960)]
    errors = abs(np.array(outlets[:3]) / outlets[3] - 1)
    assert errors[0] > 3 * errors[1] > 9 * errors[2]
    assert errors[2] < 1e-4


def test_long_and_short_channels_meet_their_analytic_limits():
    assert microchannel.solve(100, 0, 0.3, 0.1, 0).w[-1] == pytest.approx(0.03)
    long = microchannel.solve(100, 3, 0.3, 0.4, 0)
    assert np.diff(np.log(long.w[-1] / (1 - long.w[-1]))) == pytest.approx(3 * np.diff(long.across), rel=1e-3)
    # A short channel is two half-spaces that meet at 1.5 times the mean speed.
    crossed = 0.5 * microchannel.solve(1e-3, 0, 0.5, 1, 0, 400).outlet(False)
    assert crossed == pytest.approx(np.sqrt(1.5e-3 / np.pi), rel=2e-3)


def test_the_channel_meets_table_2_of_martin2011_as_closely_as_the_docs_say():
    gaps = []
    for share, rows in TABLE_2.items():
        for flow, printed in zip(FLOWS, rows, strict=True):
            answer = reduce(
                "microchannel", **example("microchannel", feed_share=share, flow_m3_s=flow, D_T=1e-10)
            )
            gaps.append(
                [
                    answer[f"outlet_ratio_{name}_soret"]["value"] - value
                    for name, value in zip(("without", "with"), printed, strict=True)
                ]
            )
    assert abs(np.array(gaps)).mean(axis=0) == pytest.approx([0.024, 0.017], abs=5e-4)

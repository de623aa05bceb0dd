"""D_T and S_T of pairs that have measurements of their own."""

from itertools import combinations

import numpy as np
import pytest

from mixtures import data
from mixtures.catalogue import snapshot
from mixtures.models import Measurement, Source
from mixtures.prediction import measurements, parameters
from mixtures.prediction.engine import default_estimate
from mixtures.prediction.mixture import Selection
from tests.support.queries import predict

pytestmark = pytest.mark.django_db


def test_water_and_2_propanol_meet_the_benchmark_within_its_error_bars():
    deviations_in_error_bars = [
        abs(
            predict("water", "2-propanol", float(row["fraction_1"]))[row["property"]]["value"]
            - float(row["value"])
        )
        / float(row["uncertainty"])
        for row in data.rows("binary")
        if row["kind"] == "benchmark"
    ]
    assert len(deviations_in_error_bars) == 48
    assert sum(deviation <= 1 for deviation in deviations_in_error_bars) >= 42
    assert max(deviations_in_error_bars) < 1.7


def test_s_t_of_water_and_2_propanol_changes_sign_near_0_745_and_keeps_an_interval_there():
    below, at_zero, above = (predict("water", "2-propanol", w)["S_T"] for w in (0.73, 0.745, 0.76))
    assert below["value"] > 0 > above["value"]
    assert at_zero["interval_95"][0] < -1e-4
    assert at_zero["interval_95"][1] > 1e-4


@pytest.mark.parametrize(
    "pair",
    [("water", "IPA"), ("toluene", "C6"), ("toluene", "C12"), ("THN", "IBB"), ("THN", "C12"), ("IBB", "C12")],
)
def test_s_t_of_a_measured_pair_names_its_model_equals_d_t_over_d_and_flips_with_the_order(pair):
    answer = predict(*pair, 0.4)
    swapped = predict(*pair[::-1], 0.6)
    assert answer["S_T"]["model"] == ("measured-fit" if "water" in pair else "thermophobicity")
    assert answer["S_T"]["measurements_used"] > 5
    assert answer["S_T"]["value"] == pytest.approx(answer["D_T"]["value"] / answer["D"]["value"], rel=1e-12)
    assert swapped["S_T"]["value"] == pytest.approx(-answer["S_T"]["value"], rel=1e-3)


@pytest.mark.parametrize(("state", "span"), [({"fraction": 0}, "0.1 to 0.95"), ({"temperature_K": 340}, "288")])
def test_s_t_of_a_pair_without_a_model_has_no_value_far_from_its_measurements(state, span):
    answer = predict("water", "2-propanol", **state)
    assert answer["S_T"]["value"] is None
    assert span in answer["S_T"]["reason"]
    assert answer["D"]["model"] == "maxwell-stefan"
    assert answer["D"]["value"] > 0


@pytest.mark.parametrize(("quantity", "size"), [("S_T", 1e-3), ("D_T", 1e-12)])
def test_new_measurements_give_thermodiffusion_to_a_pair_that_has_no_model(quantity, size):
    assert predict("acetone", "heptane")[quantity]["value"] is None
    ids = {f"component_{i}_id": snapshot.current().find(n).id for i, n in enumerate(("acetone", "heptane"), 1)}
    for w in (0.2, 0.4, 0.6, 0.8):
        state = {"fraction_1": w, "basis": "mass", "temperature_K": 298.15, "source": Source.objects.first()}
        Measurement.objects.create(**ids, **state, property=quantity, value=(4 + 2 * w) * size)
    assert predict("acetone", "heptane")[quantity]["value"] / size == pytest.approx(5, rel=0.01)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_few_measured_compositions_never_claim_the_wrong_sign_of_s_t_at_the_others(count):
    """On the bundled S_T of water + 2-propanol at 298 K, which changes sign."""
    catalogue = snapshot.current()
    pair = catalogue.find("water"), catalogue.find("2-propanol")
    all_ids = np.concatenate(
        [measurements.of_pair(catalogue, *pair, quantity).id for quantity in ("S_T", "D_T")]
    )
    points = measurements.of_pair(catalogue, *pair, "S_T")
    points = points[points.temperature == 298.15]
    choices = list(combinations(np.unique(points.w.round(2)), count))
    inside = []
    for place in np.random.default_rng(0).permutation(len(choices))[:60]:
        is_used = np.isin(points.w.round(2), choices[place])
        selection = Selection(left_out=frozenset(set(all_ids) - set(points.id[is_used])))
        others = points[~is_used]
        low, high = default_estimate(
            "S_T", others.mixture(parameters.active(catalogue), catalogue, selection=selection)
        ).interval()
        assert not ((low * high > 0) & (low * others.value < 0)).any()
        inside += list(((low <= others.value) & (others.value <= high))[np.isfinite(low)])
    assert len(inside) > 20
    assert np.mean(inside) >= 0.9

"""Whatever carries a unit or a label that cannot be honoured is refused, and nothing masked is answered."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import mixflux

pytestmark = pytest.mark.django_db
NAMES, SHARES = ["toluene", "decane", "hexane"], [0.2, 0.3, 0.5]


class Column(np.ndarray):
    """As a column of an astropy table: an array with a unit beside it."""

    unit = "deg_C"


class Labelled(np.ndarray):
    """As much of a DataArray of xarray as the library looks at."""

    dims, attrs, labels = ("x",), None, None

    @classmethod
    def of(cls, values, **more):
        found = np.array(values).view(cls)
        vars(found).update(more)
        return found

    def __getitem__(self, key):
        return self.labels if isinstance(key, str) else np.asarray(self)[key]

    def to_series(self):
        return pd.Series(np.asarray(self), self.labels)


def pair(fraction=0.5, **more):
    return mixflux.predict("dodecane", "hexane", fraction, "mass", **more)


@pytest.mark.parametrize(
    "fractions",
    [
        pd.Series(SHARES[::-1], pd.CategoricalIndex(NAMES[::-1])),
        Labelled.of(SHARES[::-1], labels=NAMES[::-1]),
        pd.Series(SHARES, [7, 8, 9]),
    ],
)
def test_fractions_go_by_their_labels(fractions):
    assert mixflux.blend(NAMES, fractions, "mass").state["mass_fractions"] == pytest.approx(SHARES)


def test_labels_that_are_not_the_components_are_refused():
    with pytest.raises(mixflux.InputError, match="labels"):
        mixflux.blend(NAMES, pd.Series(SHARES, pd.MultiIndex.from_product([["a"], NAMES[::-1]])), "mass")
    with pytest.raises(mixflux.InputError, match="by name"):
        mixflux.dilute("O2", NAMES, fractions=pd.Series(SHARES, NAMES[::-1]), basis="mass")


def test_a_masked_input_gives_no_value():
    assert np.isnan(pair(np.ma.masked).D.value)
    names = np.ma.array(["decane", "dodecane"], mask=[True, False])
    assert np.isnan(mixflux.predict(names, "hexane", 0.5, "mass").D.value).tolist() == [True, False]


def test_a_unit_that_cannot_be_converted_is_refused():
    (series := pd.Series([300.0, 310.0])).attrs["units"] = "degC"
    for given in (np.array([300.0]).view(Column), Labelled.of([300.0], attrs={"units": "degC"}), series):
        with pytest.raises(mixflux.InputError, match="plain numbers in K"):
            pair(temperature_K=given)
    assert pair(temperature_K=Labelled.of([300.0], attrs={"units": "K"})).D.value > 0


def test_arrays_over_different_dimensions_are_not_paired():
    with pytest.raises(mixflux.InputError, match="Broadcast them"):
        pair(Labelled.of([0.2, 0.4]), temperature_K=Labelled.of([300.0, 310.0], dims=("T",)))
    assert pair(Labelled.of([0.2, 0.4]), temperature_K=Labelled.of([300.0, 310.0])).D.value.shape == (2,)


def test_fractions_of_very_many_separators_are_refused_without_splitting_them():
    pair()
    flood = ";" * 5_000_000
    tracemalloc.start()
    with pytest.raises(mixflux.InputError, match="one fraction for each"):
        mixflux.dilute("O2", "water;ethanol", fractions=flood, basis="mass")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * len(flood)


class Masked(np.ndarray):
    """As a masked quantity of astropy, whose mask NumPy does not know."""

    mask = False

    @classmethod
    def with_gap(cls, values, mask):
        array = np.array(values).view(cls)
        array.mask = mask
        return array

    @property
    def unmasked(self):
        return np.asarray(self)


REVERSED = pd.DataFrame([SHARES[::-1]], columns=NAMES[::-1])
ROWS = [
    next(REVERSED.itertuples()),
    next(REVERSED.itertuples(index=False)),
    REVERSED.to_records(index=False)[0],
    np.asarray(REVERSED.to_records(index=False))[0],
]


@pytest.mark.parametrize("row", ROWS)
def test_a_record_gives_its_fractions_by_name(row):
    by_name = dict(zip(NAMES, SHARES, strict=True))
    assert mixflux.blend(NAMES, row, "mass").state["mass_fractions"] == pytest.approx(SHARES)
    assert mixflux.dilute("O2", row, "mass").D.value == pytest.approx(
        mixflux.dilute("O2", by_name, "mass").D.value, rel=1e-6, abs=0
    )


@pytest.mark.parametrize("row", ROWS)
def test_a_record_is_never_read_by_position(row):
    with pytest.raises(mixflux.InputError, match="labels"):
        mixflux.bubble_pressure(["methane", "decane", "hexane"], row)
    with pytest.raises(mixflux.InputError, match="by name"):
        mixflux.dilute("O2", NAMES, fractions=row, basis="mass")
    with pytest.raises(mixflux.InputError, match="array of numbers"):
        pair(row)


def test_components_and_fractions_in_different_orders_are_refused():
    with pytest.raises(mixflux.InputError, match="Align them"):
        mixflux.blend(pd.Series(NAMES), pd.Series(SHARES)[::-1], "mass")
    with pytest.raises(mixflux.InputError, match="no order"):
        mixflux.blend(set(NAMES), SHARES, "mass")


@pytest.mark.parametrize(
    "fractions",
    [
        np.ma.array([0.5, 0.0, 0.5], mask=[False, True, False]),
        [0.5, np.ma.masked, 0.5],
        dict(zip(NAMES, [0.5, np.ma.masked, 0.5], strict=True)),
        Masked.with_gap([0.5, 0.0, 0.5], [False, True, False]),
        [0.5, Masked.with_gap(0.0, True), 0.5],
    ],
)
def test_an_empty_fraction_of_a_blend_is_not_zero(fractions):
    with pytest.raises(mixflux.InputError, match="empty"):
        mixflux.blend(NAMES, fractions, "mass")


@pytest.mark.parametrize(
    "fractions", [Masked.with_gap([0.0, 0.5], [True, False]), [np.ma.array([0.0, 0.5], mask=[True, False])]]
)
def test_a_masked_fraction_stays_masked_in_every_container(fractions):
    assert np.isnan(pair(fractions).D.value).ravel().tolist() == [True, False]


def test_a_prepared_pair_refuses_labels_as_predict_does():
    ready = mixflux.prepare("dodecane", "hexane", "mass", temperature_K=(290, 310))
    fractions = pd.Series([0.2, 0.4])
    temperatures = pd.Series([295.0, 305.0])
    for ask in (ready.D, lambda w, kelvin: pair(w, temperature_K=kelvin).D.value):
        assert ask(fractions, temperatures).shape == (2,)
        with pytest.raises(mixflux.InputError, match="Align them"):
            ask(fractions, temperatures[::-1])
        with pytest.raises(mixflux.InputError, match="Align them"):
            ask(fractions.to_frame(), temperatures[::-1].to_frame())
        with pytest.raises(mixflux.InputError, match="Broadcast them"):
            ask(Labelled.of([0.2, 0.4]), Labelled.of([300.0, 310.0], dims=("T",)))
        with pytest.raises(mixflux.InputError, match="array of numbers"):
            ask(ROWS[0], 300.0)

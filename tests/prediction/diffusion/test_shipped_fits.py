"""The fits of D to published data that ship with Mixflux. Imported values are invented."""

import numpy as np
import pytest

import mixflux
from mixtures.catalogue import snapshot
from mixtures.models import Source
from mixtures.prediction import parameters
from mixtures.prediction.properties import pair_fits
from tests.support.importing import import_rows
from tests.support.queries import inputs, predict, width

pytestmark = pytest.mark.django_db


class TestAShippedFitOfD:
    PAIR = "ethanol", "hexane"

    def test_a_shipped_fit_names_its_papers_and_is_off_without_measurements(self):
        fitted = predict(*self.PAIR, 0.3)
        alone = predict(*self.PAIR, 0.3, use_measurements=False)
        factor = inputs(fitted)["fitted_factor_of_D"]
        assert "doi 10." in factor["source"]
        assert "fitted_factor_of_D" not in inputs(alone)
        assert fitted["D"]["value"] == pytest.approx(factor["value"] * alone["D"]["value"], rel=1e-9, abs=0)
        assert width(fitted["D"]) < width(alone["D"]) / 2
        assert predict(*self.PAIR, 0.3, model="maxwell-stefan")["D"]["value"] == alone["D"]["value"]

    def test_a_shipped_fit_fades_smoothly_outside_the_range_of_its_data(self):
        hot = {"temperature_K": 470, "pressure_Pa": 5e6}
        assert predict(*self.PAIR, **hot)["D"] == predict(*self.PAIR, **hot, use_measurements=False)["D"]
        values = mixflux.predict(*self.PAIR, 0.3, "mass", np.arange(280, 400, 1.0), 2e6).D.value
        assert abs(np.diff(np.log(values))).max() < 0.04

    def test_the_listed_dilute_limit_is_the_end_of_the_fitted_curve(self):
        answer = predict(*self.PAIR, 0)
        assert inputs(answer)["D1_infinite"]["value"] == pytest.approx(answer["D"]["value"], rel=1e-9, abs=0)

    def test_a_shipped_fit_is_dropped_once_its_papers_are_imported(self):
        catalogue = snapshot.current()
        for doi in pair_fits.find("D", *map(catalogue.resolve, self.PAIR), parameters.active(catalogue)).dois:
            Source.objects.create(key=doi, citation="invented", doi=doi.upper())
            import_rows(*self.PAIR, [(0.4, 1.4e-9), (0.5, 1.3e-9)], source=doi)
        answer = predict(*self.PAIR, 0.3)
        assert answer["D"]["measurements_used"]
        assert "fitted_factor_of_D" not in inputs(answer)

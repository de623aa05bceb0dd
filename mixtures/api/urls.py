"""The routes under /api/v1/."""

from django.urls import path, re_path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from . import database, errors, fits, imports, lab, measurements, predictions, sheets

app_name = "api"

router = SimpleRouter()
router.register("components", database.Components)
router.register("measurements", measurements.Measurements)
router.register("parameter-sets", fits.ParameterSets)
router.register("imports", imports.Imports)
router.register("fits", fits.Fits)
router.register("lab/runs", lab.Runs)
router.register("sources", database.Sources)

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api:docs")),
    path("predict/", predictions.Predict.as_view(), name="predict"),
    path("predict/diffusion/", predictions.PredictOne.as_view(quantity="D"), name="D"),
    path("predict/thermodiffusion/", predictions.PredictOne.as_view(quantity="D_T"), name="D_T"),
    path("predict/soret/", predictions.PredictOne.as_view(quantity="S_T"), name="S_T"),
    path("predict/gc-unidif/", predictions.GcUnidif.as_view(), name="gc-unidif"),
    path("predict/self-diffusion/", predictions.SelfDiffusion.as_view(), name="D_self"),
    path("predict/dilute/", predictions.Dilute.as_view(), name="dilute"),
    path("predict/multicomponent/", predictions.Multicomponent.as_view(), name="multicomponent"),
    path("predict/bubble-pressure/", predictions.BubblePressure.as_view(), name="bubble-pressure"),
    path("predict/sorption-isotherm/", predictions.Isotherm.as_view(), name="isotherm"),
    path("curve/", predictions.Curve.as_view(), name="curve"),
    path("batch/", predictions.Batch.as_view(), name="batch"),
    path("grid/", sheets.Grid.as_view(), name="grid"),
    path("sheet/", sheets.Sheet.as_view(), name="sheet"),
    path("models/", database.Models.as_view(), name="models"),
    path("accuracy/", database.Accuracy.as_view(), name="accuracy"),
    *lab.urlpatterns,
    *router.urls,
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    re_path(r"^[\s\S]*/$", errors.no_such_route),
]

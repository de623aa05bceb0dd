from django.templatetags.static import static
from django.urls import path
from django.views.generic import RedirectView

from . import accuracy, database
from .gc_unidif import GcUnidif
from .heat_map import HeatMap
from .predictions import Calculator, Comparison

urlpatterns = [
    path("", Calculator.as_view(), name="calculator"),
    path("diffusion/", Comparison.as_view(quantity="D", api_route="api:D"), name="D"),
    path("thermodiffusion/", Comparison.as_view(quantity="D_T", api_route="api:D_T"), name="D_T"),
    path("soret/", Comparison.as_view(quantity="S_T", api_route="api:S_T"), name="S_T"),
    path("gc-unidif/", GcUnidif.as_view(), name="gc-unidif"),
    path("heat-map/", HeatMap.as_view(), name="heat-map"),
    path("components/", database.components, name="components"),
    path("components/<int:pk>/", database.component, name="components.detail"),
    path("measurements/", database.measurements, name="measurements"),
    path("accuracy/", accuracy.page, name="accuracy"),
    path("favicon.ico", RedirectView.as_view(url=static("mixflux/icon.svg"))),
]

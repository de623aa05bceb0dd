"""The addresses of the pages. The route of a button or a detail is named after its page, as "fits.start" is."""

from django.contrib.auth.views import LogoutView
from django.templatetags.static import static
from django.urls import path
from django.views.generic import RedirectView

from mixtures.lab.registry import TOOLS

from . import (
    accounts,
    accuracy,
    database,
    fits,
    imports,
    lab,
    molecule,
    set_aside,
    sheet,
    tables,
    thermophobicity,
    undo,
)
from .accounts import heavy
from .gc_unidif import GcUnidif
from .heat_map import HeatMap
from .multicomponent import Multicomponent
from .polymer import Polymer
from .predictions import Calculator, Comparison
from .self_diffusion import SelfDiffusion
from .solute import Solute

urlpatterns = [
    path("", Calculator.as_view(), name="calculator"),
    path("diffusion/", Comparison.as_view(quantity="D", api_route="api:D"), name="D"),
    path("thermodiffusion/", Comparison.as_view(quantity="D_T", api_route="api:D_T"), name="D_T"),
    path("soret/", Comparison.as_view(quantity="S_T", api_route="api:S_T"), name="S_T"),
    path("dilute/", heavy(Solute.as_view()), name="dilute"),
    path("self-diffusion/", SelfDiffusion.as_view(), name="D_self"),
    path("gc-unidif/", GcUnidif.as_view(), name="gc-unidif"),
    path("thermophobicity/", heavy(thermophobicity.page, even_without_a_query=True), name="thermophobicity"),
    path("grid/", heavy(tables.GridPage.as_view()), name="grid"),
    path("sheet/", sheet.page, name="sheet"),
    path("heat-map/", heavy(HeatMap.as_view(), even_without_a_query=True), name="heat-map"),
    path("multicomponent/", heavy(Multicomponent.as_view()), name="multicomponent"),
    path("polymer/", Polymer.as_view(), name="polymer"),
    path("molecule.svg", molecule.drawing, name="molecule"),
    path("components/", database.components, name="components"),
    path("components/<int:pk>/", database.component, name="components.detail"),
    path("measurements/", database.measurements, name="measurements"),
    path("measurements/set-aside/", heavy(set_aside.page, even_without_a_query=True), name="set-aside"),
    path("measurements/set-aside/mark/", set_aside.mark, name="set-aside.mark"),
    path("accuracy/", heavy(accuracy.page, even_without_a_query=True), name="accuracy"),
    path("import/", imports.upload, name="import"),
    path("import/nist/", imports.from_nist, name="import.nist"),
    path("import/<int:pk>/", imports.queued, name="import.job"),
    path("import/<int:pk>/cancel/", imports.cancel, name="import.cancel"),
    path("import/<int:pk>/confirm/", imports.confirm, name="import.confirm"),
    path("import/<int:pk>/undo/", undo.page, name="import.undo"),
    path("fits/", fits.overview, name="fits"),
    path("fits/start/", fits.start, name="fits.start"),
    path("fits/<int:pk>/", fits.detail, name="fits.detail"),
    path("fits/<int:pk>/cancel/", fits.cancel, name="fits.cancel"),
    path("fits/<int:pk>/activate/", fits.activate, name="fits.activate"),
    path("parameter-sets/<slug:name>/activate/", fits.activate_set, name="fits.activate-set"),
    *(path(f"lab/{key}/", lab.page, {"key": key}, name=f"lab-{key}") for key in TOOLS),
    path("lab/", RedirectView.as_view(pattern_name="lab-soret")),
    path("lab/runs/", lab.save, name="lab-soret.save"),
    path("lab/runs/<int:pk>/", lab.run, name="lab-soret.run"),
    path("lab/runs/<int:pk>/withdraw/", lab.withdraw, name="lab-soret.withdraw"),
    path("lab/sorption/<int:pk>/", lab.fit, name="lab-sorption.fit"),
    path("login/", accounts.log_in, name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("favicon.ico", RedirectView.as_view(url=static("mixflux/icon.svg"))),
]

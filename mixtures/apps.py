from django.apps import AppConfig

from .prediction import released


class MixturesConfig(AppConfig):
    name = "mixtures"
    verbose_name = "Mixflux"

    def ready(self) -> None:
        released.let_models_take_any_mixture()

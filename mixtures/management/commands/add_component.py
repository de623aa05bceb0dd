from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from mixtures.catalogue import lookup
from mixtures.errors import InputError


class Command(BaseCommand):
    help = "Add a liquid to the catalogue from thermo and chemicals."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "name", help="its name, CAS number or structure, or a cut such as cut:M=215,SG=0.845"
        )

    def handle(self, *args: Any, name: str, **options: Any) -> None:
        """Adds the liquid, and prints the value and origin of each of its curves."""
        try:
            component = lookup.add(name)
        except InputError as error:
            raise CommandError(error.errors["name"][0]) from None
        self.stdout.write(f"Added {component.name}" + f" ({component.cas})" * bool(component.cas))
        for curve in component.curves.all():
            self.stdout.write(
                f"  {curve}: {curve.value:.4g} {curve.unit} at {curve.temperature_K:g} K, {curve.origin}"
            )

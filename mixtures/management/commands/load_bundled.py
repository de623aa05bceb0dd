from typing import Any

from django.core.management.base import BaseCommand

from mixtures.catalogue import bundled


class Command(BaseCommand):
    help = "Load the bundled components and measurements. Adds no duplicate and overwrites no edit."

    def handle(self, *args: Any, **options: Any) -> None:
        added = bundled.load(self.stdout.write)
        self.stdout.write("Added " + ", ".join(f"{count} {kind}" for kind, count in added.items()))

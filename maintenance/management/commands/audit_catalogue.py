import csv
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from mixtures import data
from mixtures.catalogue import snapshot


class Command(BaseCommand):
    help = "List the viscosities and densities on which the tables disagree, and fail if one is not settled."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", nargs="?", type=Path, help="with pure_viscosity.csv, as one more witness")
        parser.add_argument("--write", action="store_true", help="keep the verdicts in mixtures/data/audit.csv")

    def handle(self, *args: Any, folder: Path | None, write: bool, **options: Any) -> None:
        from maintenance import audit  # which loads thermo

        known = snapshot.current()
        liquids = sorted(known.liquids(known.names.names).values(), key=lambda liquid: liquid.name)
        try:
            found = list(audit.findings(liquids, folder and Path(folder)))
        except (OSError, KeyError, ValueError) as error:
            raise CommandError(f"Cannot read {audit.OUTSIDE} in {folder}: {error}") from None
        if not folder:  # the kept verdicts had more witnesses
            kept = {(row["cas"], row["curve"]): row["verdict"] for row in data.rows("audit")}
            found = [one._replace(verdict=kept.get((one.liquid.cas, one.curve), one.verdict)) for one in found]
        for one in found:
            ratios = ", ".join(f"{method} {ratio:.3f}" for method, ratio in one.ratios.items())
            self.stdout.write(
                f"{'settled' if one.settled else 'OPEN'}: {one.curve} of {one.liquid.name}: "
                f"{one.verdict}. Over the stored value: {ratios}"
            )
        unsettled = sum(not one.settled for one in found)
        self.stdout.write(f"{len(found)} disagreements, {unsettled} open.")
        if write:
            with (data.FOLDER / "audit.csv").open("w", encoding="utf-8", newline="") as file:
                rows = [(one.liquid.cas, one.liquid.name, one.curve, one.verdict) for one in found]
                csv.writer(file, lineterminator="\n").writerows([("cas", "name", "curve", "verdict"), *rows])
        elif unsettled:
            raise CommandError("Edit the open ones in the admin, or keep the verdicts with --write.")

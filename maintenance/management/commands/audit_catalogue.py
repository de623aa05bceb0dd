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
        """Prints each disagreement with its verdict, and stores the verdicts if asked."""
        from maintenance import audit  # which loads thermo

        catalogue = snapshot.current()
        liquids = sorted(catalogue.liquids(catalogue.names.names).values(), key=lambda liquid: liquid.name)
        try:
            findings = list(audit.findings(liquids, folder and Path(folder)))
        except (OSError, KeyError, ValueError) as error:
            raise CommandError(f"Cannot read {audit.OUTSIDE} in {folder}: {error}") from None
        if not folder:  # the stored verdicts had more sources
            stored = {(row["cas"], row["curve"]): row["verdict"] for row in data.rows("audit")}
            findings = [
                finding._replace(verdict=stored.get((finding.liquid.cas, finding.curve), finding.verdict))
                for finding in findings
            ]
        for finding in findings:
            ratios = ", ".join(f"{method} {ratio:.3f}" for method, ratio in finding.ratios.items())
            self.stdout.write(
                f"{'settled' if finding.settled else 'OPEN'}: {finding.curve} of {finding.liquid.name}: "
                f"{finding.verdict}. Over the stored value: {ratios}"
            )
        unsettled = sum(not finding.settled for finding in findings)
        self.stdout.write(f"{len(findings)} disagreements, {unsettled} open.")
        if write:
            with (data.FOLDER / "audit.csv").open("w", encoding="utf-8", newline="") as file:
                rows = [
                    (finding.liquid.cas, finding.liquid.name, finding.curve, finding.verdict)
                    for finding in findings
                ]
                csv.writer(file, lineterminator="\n").writerows([("cas", "name", "curve", "verdict"), *rows])
        elif unsettled:
            raise CommandError("Edit the open ones in the admin, or keep the verdicts with --write.")

import django.db.models.deletion
from django.db import migrations, models

from mixtures.models import old_fits


def record_rows(apps, schema_editor):
    old_fits.record_rows(apps)


class Migration(migrations.Migration):
    dependencies = [
        ("mixtures", "0011_repeats"),
    ]

    operations = [
        migrations.CreateModel(
            name="FittedRows",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("fingerprints", models.JSONField()),
                (
                    "fit",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="mixtures.fitjob",
                    ),
                ),
                (
                    "parameter_set",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="fitted_rows",
                        to="mixtures.parameterset",
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.RunPython(record_rows, migrations.RunPython.noop),
    ]

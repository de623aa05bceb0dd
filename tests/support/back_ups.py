"""A quick round trip through a back-up, for the tests of what it keeps of the curves."""

from django.db import connection

from mixtures import backups
from mixtures.models import ComponentGroup, Constant, Measurement, Synonym, UnifacInteraction


def back_up_and_restore_the_curves(folder):
    """Writes and restores a back-up, after emptying the other large tables to save time."""
    with connection.cursor() as cursor:
        for table in (ComponentGroup, Constant, Measurement, Synonym, UnifacInteraction):
            cursor.execute(f"DELETE FROM {table._meta.db_table}")
            cursor.execute(f"DELETE FROM {table.history.model._meta.db_table}")
    connection.check_constraints()  # PostgreSQL empties no table while its checks are pending
    backups.write(folder / "backup.gz")
    backups.restore(folder / "backup.gz")

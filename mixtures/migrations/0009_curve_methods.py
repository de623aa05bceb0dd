from django.db import migrations, models

from mixtures.models import old_sources


def read_old_sources(apps, schema_editor):
    old_sources.read(apps.get_model('mixtures', 'Curve'), apps.get_model('mixtures', 'HistoricalCurve'))


class Migration(migrations.Migration):

    dependencies = [
        ('mixtures', '0008_vouched'),
    ]

    operations = [
        migrations.AddField(
            model_name='curve',
            name='is_confirmed',
            field=models.BooleanField(db_default=False, default=False, editable=False, verbose_name='confirmed by two papers or more'),
        ),
        migrations.AddField(
            model_name='curve',
            name='method',
            field=models.CharField(blank=True, choices=[('papers', "fitted to the papers in NIST's archive"), ('handbook', "a handbook's value, with a slope from the critical constants"), ('usual slope', "a handbook's value, with the usual slope"), ('groups', 'estimated from the groups alone')], db_default='', default='', editable=False, max_length=12),
        ),
        migrations.AddField(
            model_name='historicalcurve',
            name='is_confirmed',
            field=models.BooleanField(db_default=False, default=False, editable=False, verbose_name='confirmed by two papers or more'),
        ),
        migrations.AddField(
            model_name='historicalcurve',
            name='method',
            field=models.CharField(blank=True, choices=[('papers', "fitted to the papers in NIST's archive"), ('handbook', "a handbook's value, with a slope from the critical constants"), ('usual slope', "a handbook's value, with the usual slope"), ('groups', 'estimated from the groups alone')], db_default='', default='', editable=False, max_length=12),
        ),
        migrations.RunPython(read_old_sources, migrations.RunPython.noop),
    ]

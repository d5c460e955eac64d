import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('campaigns', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Forecast',
            fields=[
                ('campaign', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='campaigns.campaign')),
                ('leave', models.PositiveSmallIntegerField(default=25, validators=[django.core.validators.MaxValueValidator(100)], verbose_name='chance that a student leaves, in %')),
                ('raise_bar', models.PositiveSmallIntegerField(default=25, validators=[django.core.validators.MaxValueValidator(100)], verbose_name='chance that a student raises their bar, in %')),
                ('wave_days', models.PositiveSmallIntegerField(validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(365)], verbose_name='days that a wave takes')),
                ('end_by', models.DateField(verbose_name='date by which to end')),
                ('asked_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('status', models.CharField(choices=[('working', 'Working'), ('done', 'Done'), ('failed', 'Failed')], default='working', max_length=8)),
                ('percent', models.PositiveSmallIntegerField(default=0)),
                ('tries', models.PositiveSmallIntegerField(default=0)),
                ('leased_until', models.DateTimeField(default=django.utils.timezone.now)),
                ('basis', models.CharField(blank=True, help_text='The state that was simulated.', max_length=30)),
                ('prospects', models.JSONField(blank=True, default=list, help_text="The engine's Prospects.")),
            ],
        ),
    ]

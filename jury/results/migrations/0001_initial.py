import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('protocols', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Check',
            fields=[
                ('run', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='protocols.run')),
                ('steps', models.PositiveIntegerField(help_text="How many of the run's it holds for.")),
                ('verdict', models.JSONField(help_text="The engine's Verdict.")),
            ],
        ),
        migrations.CreateModel(
            name='Explanation',
            fields=[
                ('run', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='+', serialize=False, to='protocols.run')),
                ('steps', models.PositiveIntegerField(help_text="How many of the run's it holds for.")),
                ('at', models.DateTimeField()),
                ('students', models.JSONField(help_text='The ids of the students, by reason.')),
                ('unused', models.JSONField(help_text='The number of grants, by reason.')),
            ],
        ),
    ]

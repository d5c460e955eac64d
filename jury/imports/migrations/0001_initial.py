import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('campaigns', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Upload',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200)),
                ('size', models.PositiveIntegerField()),
                ('content', models.BinaryField()),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('options', models.JSONField(default=dict, help_text="The author's corrections and answers.")),
                ('reason', models.TextField(blank=True, help_text="Why values override the jurors' scores.")),
                ('preview', models.JSONField(default=dict)),
                ('status', models.CharField(choices=[('reading', 'Being read'), ('refused', 'Has problems'), ('ready', 'Ready to save'), ('saving', 'Being saved'), ('saved', 'Saved')], default='reading', max_length=8)),
                ('version', models.PositiveIntegerField(default=1, help_text='Rises with each request, so that older work and pages do not count.')),
                ('step', models.PositiveSmallIntegerField(choices=[(0, 'Waiting for its turn'), (1, 'Reading the file'), (2, 'Comparing it with the campaign'), (3, 'Writing the changes')], default=0)),
                ('tries', models.PositiveSmallIntegerField(default=0)),
                ('claimed_at', models.DateTimeField(null=True)),
                ('author', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='uploads', to=settings.AUTH_USER_MODEL)),
                ('campaign', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='uploads', to='campaigns.campaign')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
    ]

import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

import grants.campaigns.models.campaign


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Campaign',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('description', models.TextField(blank=True, max_length=5000, verbose_name='description')),
                ('contact', models.EmailField(blank=True, max_length=254, verbose_name='address for students’ questions')),
                ('grants', models.PositiveIntegerField(validators=[django.core.validators.MaxValueValidator(50000)], verbose_name='number of grants')),
                ('language', models.CharField(choices=[('en', 'English'), ('fr', 'Français')], default='en', max_length=8, verbose_name='language')),
                ('time_zone', models.CharField(choices=grants.campaigns.models.campaign.time_zones, default='UTC', max_length=64, verbose_name='time zone')),
                ('is_public', models.BooleanField(default=False, verbose_name='publish the topics and dates')),
                ('applications_open', models.DateTimeField(blank=True, null=True, validators=[grants.campaigns.models.campaign.plausible_date], verbose_name='applications open')),
                ('applications_close', models.DateTimeField(blank=True, null=True, validators=[grants.campaigns.models.campaign.plausible_date], verbose_name='applications close')),
                ('least_topics', models.PositiveSmallIntegerField(default=1, validators=[django.core.validators.MinValueValidator(1)], verbose_name='least topics a student applies to')),
                ('most_topics', models.PositiveSmallIntegerField(default=10, validators=[django.core.validators.MaxValueValidator(100)], verbose_name='most topics a student applies to')),
                ('scoring', models.CharField(choices=[('direct', 'One value a pair, entered or imported'), ('criteria', 'Jurors score on weighted criteria')], default='direct', max_length=8, verbose_name='scoring')),
                ('least_value', models.DecimalField(blank=True, decimal_places=4, max_digits=9, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(10000)], verbose_name='least fundable value')),
                ('draw_seed', models.PositiveIntegerField(default=grants.campaigns.models.campaign.new_seed, editable=False)),
                ('offers_end', models.DateTimeField(default=grants.campaigns.models.campaign.in_three_months, validators=[grants.campaigns.models.campaign.plausible_date], verbose_name='offers end')),
                ('answer_days', models.PositiveSmallIntegerField(default=5, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(90)], verbose_name='days to answer')),
                ('skip_weekends', models.BooleanField(default=False, verbose_name='do not count weekends')),
                ('least_answer_hours', models.PositiveSmallIntegerField(default=24, validators=[django.core.validators.MinValueValidator(1)], verbose_name='least time to answer, in hours')),
                ('silence', models.CharField(choices=[('withdraws', 'The student is out, and the grant goes to the next'), ('waits', 'The offer stays open until the chair decides')], default='withdraws', max_length=10, verbose_name='when a deadline passes in silence')),
                ('conditions', models.TextField(blank=True, max_length=2000, verbose_name='conditions of an offer')),
                ('chair_approves', models.BooleanField(default=False, verbose_name='the chair approves each batch')),
                ('retention_months', models.PositiveSmallIntegerField(default=24, validators=[django.core.validators.MaxValueValidator(600)], verbose_name='months to keep personal data')),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ('launched_at', models.DateTimeField(editable=False, null=True)),
                ('anonymised_at', models.DateTimeField(editable=False, null=True)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Entry',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField(default=django.utils.timezone.now)),
                ('action', models.CharField(max_length=40)),
                ('student_id', models.BigIntegerField(db_index=True, null=True)),
                ('topic_id', models.BigIntegerField(null=True)),
                ('before', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('after', models.JSONField(default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder)),
                ('confidential', models.BooleanField(default=False, help_text='Tells of a score or value: hidden from whoever is recused.')),
                ('actor', models.ForeignKey(help_text='None where the run acted by itself.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('campaign', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='entries', to='campaigns.campaign')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Note',
            fields=[
                ('entry', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='note', serialize=False, to='campaigns.entry')),
                ('text', models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name='Member',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.CharField(choices=[('chair', 'Chair'), ('juror', 'Juror')], max_length=10, verbose_name='role')),
                ('campaign', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='members', to='campaigns.campaign')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='memberships', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['role', 'id'],
            },
        ),
        migrations.CreateModel(
            name='Supervisor',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='name')),
                ('cap', models.PositiveIntegerField(blank=True, null=True, validators=[django.core.validators.MaxValueValidator(50000)], verbose_name='most grants over all their topics')),
                ('campaign', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='supervisors', to='campaigns.campaign')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='supervisors', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['name', 'id'],
            },
        ),
        migrations.CreateModel(
            name='Topic',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('title', models.CharField(max_length=300, verbose_name='title')),
                ('description', models.TextField(blank=True, max_length=10000, verbose_name='description')),
                ('places', models.PositiveIntegerField(default=1, validators=[django.core.validators.MaxValueValidator(50000)], verbose_name='places')),
                ('status', models.CharField(choices=[('proposed', 'Proposed'), ('approved', 'Approved'), ('rejected', 'Not approved'), ('withdrawn', 'Withdrawn')], default='approved', max_length=10)),
                ('campaign', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='topics', to='campaigns.campaign')),
                ('supervisor', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='topics', to='campaigns.supervisor', verbose_name='supervisor')),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.AddIndex(
            model_name='entry',
            index=models.Index(fields=['campaign', '-id'], name='latest_entries'),
        ),
        migrations.AddConstraint(
            model_name='member',
            constraint=models.UniqueConstraint(fields=('campaign', 'user'), name='one_seat_each'),
        ),
        migrations.AddConstraint(
            model_name='supervisor',
            constraint=models.UniqueConstraint(fields=('campaign', 'name'), name='one_supervisor_a_name'),
        ),
        migrations.AddConstraint(
            model_name='supervisor',
            constraint=models.UniqueConstraint(fields=('campaign', 'user'), name='one_supervisor_an_account'),
        ),
        migrations.AddConstraint(
            model_name='topic',
            constraint=models.UniqueConstraint(fields=('campaign', 'title'), name='one_topic_a_title'),
        ),
    ]

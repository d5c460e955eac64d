import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('campaigns', '0001_initial'),
        ('mail', '0001_initial'),
        ('students', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Run',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('offering', 'Offering'), ('paused', 'Paused'), ('closing', 'Closing early'), ('settled', 'Settled'), ('closed', 'Closed')], default='offering', max_length=8)),
                ('protocol', models.CharField(help_text='The one in force.', max_length=10)),
                ('steps', models.PositiveIntegerField(default=0, help_text='How many it has taken.')),
                ('owed_since', models.DateTimeField(help_text='Set from a change until the engine has decided what follows it.', null=True)),
                ('drafted_after', models.PositiveIntegerField(default=0, help_text='The number of steps that were known when the drafts were decided.')),
                ('announced', models.BooleanField(default=False, help_text='Students know that it has begun.')),
                ('out_of_time', models.BooleanField(default=False, help_text='Offers are due, but too little time is left to answer them.')),
                ('past_end', models.BooleanField(default=False, help_text='The chair has been told that it is open past the end of offers.')),
                ('settled_at', models.DateTimeField(help_text='The last time.', null=True)),
                ('closed_at', models.DateTimeField(help_text='The last time; it may have reopened.', null=True)),
                ('campaign', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='run', to='campaigns.campaign')),
            ],
        ),
        migrations.CreateModel(
            name='Standing',
            fields=[
                ('student', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, serialize=False, to='students.student')),
                ('cut', models.PositiveIntegerField(help_text='The worst rank still wanted; 0 for none.')),
                ('left', models.CharField(blank=True, choices=[('withdrawn', 'Withdrew'), ('expired', 'Did not answer'), ('revoked', 'Promise revoked by the jury')], max_length=10)),
                ('at', models.DateTimeField(auto_now=True)),
            ],
        ),
        migrations.CreateModel(
            name='Frozen',
            fields=[
                ('run', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='frozen', serialize=False, to='protocols.run')),
                ('protocol', models.CharField(max_length=10)),
                ('competition', models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name='Outlook',
            fields=[
                ('run', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, primary_key=True, related_name='outlook', serialize=False, to='protocols.run')),
                ('steps', models.PositiveIntegerField(default=0, help_text="How many of the run's it knows.")),
                ('guarantee', models.CharField(max_length=16)),
                ('matching', models.JSONField(default=list, help_text='[student, topic] of those who accepted.')),
                ('value', models.DecimalField(decimal_places=4, default=0, max_digits=14)),
            ],
        ),
        migrations.CreateModel(
            name='Offer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('draft', 'Draft'), ('open', 'Awaiting an answer'), ('accepted', 'Accepted'), ('declined', 'Declined'), ('withdrawn', 'Student withdrew'), ('expired', 'No answer'), ('revoked', 'Revoked by the jury')], default='draft', max_length=10)),
                ('topics', models.JSONField(help_text="Ids, in the student's order.")),
                ('reason', models.JSONField(help_text="The engine's Reason.")),
                ('made_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('deadline', models.DateTimeField()),
                ('reminded', models.BooleanField(default=False)),
                ('alert', models.CharField(blank=True, choices=[('undelivered', 'Undelivered'), ('overdue', 'Overdue')], help_text='What the chair was last told of it.', max_length=12)),
                ('accepted_at', models.DateTimeField(help_text='Kept if the promise ends later.', null=True)),
                ('moved_at', models.DateTimeField(help_text='When it was last answered or ended.', null=True)),
                ('cut', models.PositiveIntegerField(help_text='Declined: the worst rank still wanted.', null=True)),
                ('awarded', models.ForeignKey(help_text='Announced at the close.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='campaigns.topic')),
                ('mail', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='mail.mail')),
                ('recorded_by', models.ForeignKey(help_text="The chair, where that last move was theirs or made on the student's behalf.", null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='offers', to='protocols.run')),
                ('student', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='offers', to='students.student')),
            ],
            options={
                'ordering': ['id'],
                'indexes': [models.Index(fields=['run', 'status'], name='offers_by_status')],
                'constraints': [models.UniqueConstraint(condition=models.Q(('status__in', ['draft', 'open', 'accepted'])), fields=('student',), name='one_promise_a_student')],
            },
        ),
        migrations.CreateModel(
            name='Step',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveIntegerField()),
                ('at', models.DateTimeField(default=django.utils.timezone.now)),
                ('event', models.JSONField()),
                ('run', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='history', to='protocols.run')),
            ],
            options={
                'ordering': ['number'],
                'constraints': [models.UniqueConstraint(fields=('run', 'number'), name='one_step_a_number')],
            },
        ),
    ]

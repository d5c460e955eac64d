"""Setting a run up and reading it back, inside an instance that has a database of its own."""

import json
from decimal import Decimal
from pathlib import Path

from django.conf import settings
from django.core.management import call_command

from grants.accounts.models import User
from grants.campaigns.models import Supervisor, Topic
from protocols import history
from protocols.models import Run
from students.models import Candidacy, Student
from tests import factories, runs, servers
from tests.drill import table


def call(env, function, *arguments):
    """The result of a function of this module, run in the instance that `env` describes."""
    result = f"backstage.{function.__name__}(*{arguments!r})"
    code = f"import json; from tests.drill import backstage; print(json.dumps({result}))"
    return json.loads(servers.manage(env, "shell", "--no-imports", "--command", code).stdout)


def launch(path, grants):
    if not settings.REDIS_URL:  # an embedded instance, whose server has yet to start
        settings.TASK_RUNNER = "tests.support.run_never"
        call_command("migrate", verbosity=0)
    return runs.launch(make_campaign(table.load(Path(path)), grants)).pk


def make_campaign(rows, grants):
    campaign = factories.make_campaign(name="Invented grants", grants=grants)
    topics, students = _topics(campaign, rows), _students(campaign, rows)
    pairs = (
        Candidacy(
            student=students[row["student"]],
            topic=topics[row["topic"]],
            rank=int(row["rank"]),
            value=Decimal(row["value"]),
        )
        for row in rows
    )
    Candidacy.objects.bulk_create(pairs, batch_size=5000)
    return campaign


def _topics(campaign, rows):
    caps = {row["supervisor"]: row["supervisor_cap"] for row in rows if "supervisor" in row}
    supervisors = {n: Supervisor(campaign=campaign, name=n, cap=cap) for n, cap in caps.items()}
    Supervisor.objects.bulk_create(supervisors.values())
    topics = {
        title: Topic(
            campaign=campaign,
            title=title,
            places=row.get("places", 1),
            supervisor=supervisors.get(row.get("supervisor")),
        )
        for title, row in {row["topic"]: row for row in rows}.items()
    }
    Topic.objects.bulk_create(topics.values())
    return topics


def _students(campaign, rows):
    names = list(dict.fromkeys(row["student"] for row in rows))
    users = User.objects.bulk_create(User(email=table.address(name)) for name in names)
    students = Student.objects.bulk_create(
        Student(campaign=campaign, name=name, user=user, position=position)
        for position, (name, user) in enumerate(zip(names, users, strict=True))
    )
    return dict(zip(names, students, strict=True))


def report():
    """What the instance has stored of its one run."""
    run = Run.objects.get()
    titles = dict(run.campaign.topics.values_list("pk", "title"))
    offers = [
        {
            "id": offer.pk,
            "student": offer.student.name,
            "topics": [titles[topic] for topic in offer.topics],
            "answer": [offer.status, offer.cut],
            "from": offer.made_at.timestamp(),
            "until": None if offer.can_move("withdrawn") else offer.moved_at.timestamp(),
        }
        for offer in run.offers.select_related("student")
    ]
    log = run.campaign.entries.filter(before__has_key="offer")
    return {
        "offers": offers,
        "logged_answers": [entry.before["offer"] for entry in log],
        "record": history.record_of(run),
    }

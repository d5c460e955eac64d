from datetime import timedelta

import pytest
import time_machine
from django.core import mail
from django.utils import timezone

from grants.accounts.links import LIFETIME
from grants.accounts.models import User
from grants.campaigns.models import Role
from grants.mail import tasks as delivery
from grants.mail.models import Mail
from jury.preparation.services import remove_student
from students import services, tasks
from tests.factories import make_user
from tests.students.applying import open_call
from tests.support import link_in

MINUTE = timedelta(minutes=1)


def ask(campaign):
    services.sign_up(campaign, email="ana@uni.example", client="")
    return User.objects.get(email="ana@uni.example")


def survives(user, delay=LIFETIME + MINUTE):
    with time_machine.travel(timezone.now() + delay):
        tasks.sweep()
    return User.objects.filter(pk=user.pk).exists()


@pytest.fixture
def ana(campaign):
    open_call(campaign)
    return ask(campaign)


def test_an_address_and_its_mail_go_once_the_link_has_expired(ana):
    never_asked = make_user()
    assert survives(ana, LIFETIME - MINUTE)
    assert not survives(ana)
    assert not Mail.objects.filter(recipient=ana.pk).exists()
    assert survives(never_asked)


def test_the_time_runs_from_when_the_latest_mail_left(campaign, ana, settings):
    settings.TASK_RUNNER = "tests.support.run_never"
    ask(campaign)
    assert survives(ana)
    with time_machine.travel(timezone.now() + LIFETIME):
        delivery.deliver()
    assert survives(ana)
    assert not survives(ana, 2 * LIFETIME + MINUTE)


def test_an_address_that_refused_the_mail_goes_too(ana):
    ana.mails.update(status=Mail.Status.FAILED, sent_at=None)
    assert not survives(ana)


def test_whoever_followed_the_link_stays(client, ana):
    client.post(link_in(mail.outbox[-1]))
    assert survives(ana)


@pytest.mark.parametrize(
    "give_part",
    [
        lambda campaign, user: campaign.students.create(user=user),
        lambda campaign, user: campaign.supervisors.create(user=user, name="Ana"),
        lambda campaign, user: campaign.members.create(user=user, role=Role.JUROR),
        lambda campaign, user: user.identities.create(),
        lambda campaign, user: User.objects.filter(pk=user.pk).update(creates_campaigns=True),
    ],
    ids=["student", "supervisor", "juror", "single sign-on", "organiser"],
)
def test_an_account_with_another_use_stays(campaign, ana, give_part):
    give_part(campaign, ana)
    assert survives(ana)


def test_an_account_that_the_log_speaks_of_stays(campaign, chair, ana):
    remove_student(chair, campaign.students.create(user=ana))
    assert survives(ana)

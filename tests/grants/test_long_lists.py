"""A stock SQLite takes 32,766 variables in a statement; Debian's takes far more."""

import sqlite3

import pytest
from django.db import connection

from grants.accounts.models import User
from grants.mail.models import Mail
from jury.privacy.retention import anonymise
from tests.factories import add_pairs, make_student
from tests.runs import TABLE, finish, launch


@pytest.fixture
def allow_variables(db):
    def allow(most):
        if connection.vendor == "sqlite":
            connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, most)

    yield allow
    connection.close()


@pytest.mark.parametrize(
    ("mails", "variables"), [(1500, 999), pytest.param(33_000, 32_766, marks=pytest.mark.slow)]
)
def test_a_campaign_of_many_mails_is_anonymised(admin, campaign, allow_variables, mails, variables):
    campaign.retention_months = 0
    campaign.save()
    ana = add_pairs(campaign, TABLE)["Ana"]
    launch(campaign)
    finish(campaign)
    Mail.objects.bulk_create(
        Mail(recipient=ana.user, campaign=campaign, subject="News", body="Text")
        for _ in range(mails)
    )
    allow_variables(variables)
    anonymise(admin, campaign)
    assert not campaign.mails.exists()


def test_a_long_list_of_ids_or_texts_selects_what_a_short_one_would(campaign, allow_variables):
    ana, ben = make_student(campaign, 'Zoé "A"'), make_student(campaign, "7")
    ids, texts = [None, *range(-2000, 0)], [f"{n}é" for n in range(2000)]
    allow_variables(999)
    students = campaign.students.all()
    assert list(students.filter(pk__in=[*ids, ana.pk])) == [ana]
    assert list(students.exclude(user__in=[*ids, ana.user])) == [ben]
    assert list(students.filter(name__in=[*texts, ana.name, 7])) == [ana, ben]
    assert not User.objects.filter(email__in=texts).exists()

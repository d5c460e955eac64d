from datetime import UTC, datetime
from decimal import Decimal

import pytest
from django.db import transaction

from grants.campaigns import audit
from grants.campaigns.models import MAX_VALUE, Action
from grants.mail import outbox
from students.models import Candidacy
from tests.factories import add_pairs, make_student


@pytest.fixture
def filled(campaign, chair):
    """A campaign with the values that formats tend to bend."""
    student = add_pairs(campaign, "Šťastná Đồ-án 1 0.0001\nΝίκος Đồ-án 1 -")["Šťastná"]
    Candidacy.objects.filter(value=None).update(value=MAX_VALUE - Decimal("0.0001"))
    student.applied_at = datetime(2027, 3, 28, 0, 59, 59, 999_999, tzinfo=UTC)
    student.save()
    for content in (bytes(range(256)), b""):
        student.documents.create(name="cv.pdf", size=len(content), content=content)
    chair.identities.create(issuer="university", subject="s-1")
    gone = make_student(campaign, "Gone")
    with transaction.atomic():
        before = {"big": 2**62 + 1, "text": "1.10", "float": 0.1, "list": [None, True, {}]}
        note = 'Two\r\nlines\u2028, "quotes", \\ and %s 🎓'
        audit.log(
            campaign, chair, Action.STUDENT_REMOVED, student_id=gone.pk, before=before, note=note
        )
        gone.delete()
        outbox.send(student.user, "accounts/mail/link.txt", campaign=campaign)
    return campaign

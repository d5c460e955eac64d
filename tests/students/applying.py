"""A campaign that takes applications, and what a student does in it."""

from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from students.models import Document

PDF = b"%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\ntrailer\n<< /Root 1 0 R >>\n%%EOF\n"


def open_call(campaign, *titles, **settings):
    """Publish the campaign and open it for a week. Returns its new topics."""
    now = timezone.now()
    dates = {"applications_open": now - timedelta(1), "applications_close": now + timedelta(7)}
    vars(campaign).update({"is_public": True, **dates, **settings})
    campaign.save()
    return [campaign.topics.create(title=title) for title in titles]


def freeze(campaign):
    campaign.launched_at = timezone.now()
    campaign.save()


def url(name, *records):
    return reverse(name, args=[record.pk for record in records])


def upload(name="cv.pdf", content=PDF):
    return SimpleUploadedFile(name, content, "application/pdf")


def attach(student, name="cv.pdf"):
    return Document.objects.create(student=student, name=name, size=len(PDF), content=PDF)


def post_ranking(client, page, ranks):
    """Send the form of a ranking page, with these topics ticked."""
    ticks = "".join(f"&t={topic.pk}" for topic in ranks)
    fields = {f"rank-{topic.pk}": rank for topic, rank in ranks.items()}
    return client.post(f"{page}?ticked=1{ticks}", fields, follow=True)


def ranking_of(student):
    return dict(student.candidacies.values_list("topic__title", "rank"))


def queries_for(client, *pages):
    with CaptureQueriesContext(connection) as queries:
        assert {client.get(page).status_code for page in pages} == {200}
    return len(queries)

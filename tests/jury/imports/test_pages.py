from django.urls import reverse

from tests.jury.imports.uploading import PAIRS, as_file, table
from tests.support import signed_in, text_of


def upload(client, campaign, content):
    url = reverse("imports:upload", args=[campaign.pk])
    return client.post(url, {"file": as_file(content)}, follow=True)


def post(client, page, **data):
    return client.post(page.request["PATH_INFO"], data, follow=True)


def test_a_file_is_previewed_and_then_saved(campaign, chair):
    client = signed_in(chair)
    page = upload(client, campaign, PAIRS)
    assert "Topics 3 0 0 Supervisors 1 0 0 Students 2 0 0 Rankings 2 0 0" in text_of(page)
    assert not campaign.topics.exists()

    assert "The file is saved" in text_of(post(client, page, version=1))
    assert "The file is saved" in text_of(post(client, page, version=1))
    assert len(table(campaign)) == 4
    assert "There is nothing to save" in text_of(upload(client, campaign, PAIRS))

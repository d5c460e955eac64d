from django.urls import reverse

from tests.support import signed_in, text_of


def url(campaign, name="home", *args):
    return reverse(f"dashboard:{name}", args=[campaign.pk, *args])


def read(user, campaign, name="home", *args, **query):
    """The text of a page of the dashboard."""
    response = signed_in(user).get(url(campaign, name, *args), query)
    assert response.status_code == 200
    return text_of(response)

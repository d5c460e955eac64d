from django.test import Client
from django.urls import reverse

from grants.campaigns.models import Campaign
from jury.demo import campaigns, cast
from tests.support import text_of


def test_the_demo_shows_a_list_before_and_after_a_withdrawal(db):
    campaigns.create()
    campaign = Campaign.objects.get(name=cast.FINISHED)
    assert campaign.run.is_closed
    first, second = (
        text_of(Client().get(reverse("publications:page", args=[campaign.pk, edition])))
        for edition in (1, 2)
    )
    assert "Maëlle Kerouan Omar Tazi Reserve list" in first
    assert "Omar Tazi Priya Raman Reserve list" in second

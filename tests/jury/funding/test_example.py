"""The manual's example is the demo's campaign, and comes out as the manual says."""

from django.urls import reverse

from grants.campaigns.models import Campaign
from jury.demo import campaigns
from tests.runs import finish, launch, verdict
from tests.support import ROOT, signed_in, text_of


def test_the_demo_comes_out_as_the_manual_says(db):
    chair, campaign = campaigns.create()["chair"], Campaign.objects.get(name="Sea and coast")
    page = text_of(signed_in(chair).get(reverse("funding:effects", args=[campaign.pk])))
    lines = (ROOT / "docs" / "funding.md").read_text().splitlines()
    costs = [line.replace("|", " ").split() for line in lines if "| 46 |" in line]
    assert [" ".join(words) in page for words in costs] == [True, True]

    launch(campaign)
    awards = finish(campaign).offers.accepted()
    assert {(o.student.name.split()[0], str(o.awarded), str(o.fund)) for o in awards} == {
        ("Maya", "Whale song", "General fund"),
        ("Nils", "Plankton blooms", "General fund"),
        ("Pavel", "Moving dunes", "Region"),
    }
    assert verdict(campaign).optimal

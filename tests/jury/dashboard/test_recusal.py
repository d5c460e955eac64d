import re
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from grants.campaigns.services import update_campaign
from jury.dashboard import explaining, tasks
from jury.dashboard.forecast.selectors import forecast_of
from jury.dashboard.launch import preview
from jury.dashboard.services import ask_for_forecast
from protocols import changes
from tests import runs
from tests.factories import make_juror
from tests.jury.dashboard.pages import read, url
from tests.support import signed_in

FORM_TOKENS = r'middlewaretoken" value="\w+"><input [^>]+>'  # both differ on each page


@pytest.mark.parametrize("value", [Decimal("0.5"), None])
def test_no_page_changes_with_a_hidden_value(campaign, chair, named, recused, value, monkeypatch):
    def pages(user):
        client = signed_in(user)
        found = (client.get(url(campaign, name)) for name in ("home", "launch", "forecast"))
        return [re.sub(FORM_TOKENS, "", page.text) for page in found]

    monkeypatch.setattr(tasks, "RUNS", 2)
    update_campaign(chair, campaign, least_value=Decimal(1))
    today = timezone.localdate()
    ask_for_forecast(chair, campaign, leave=0, raise_bar=0, wave_days=1, end_by=today)
    other = make_juror(campaign)
    before, shown_to_other = pages(recused), pages(other)
    named["Ana"].candidacies.update(value=value)
    assert pages(recused) == before
    assert pages(other) != shown_to_other


def test_they_see_the_offers_and_the_outcome_but_nothing_of_values(campaign, chair, named, recused):
    runs.launch(campaign)
    pair = named["Ana"].candidacies.get(topic=named["Algae"])
    changes.correct_value(chair, pair, value=Decimal("9.4321"), reason="A typo")
    runs.reply(named["Ana"])
    offer = runs.open_offer(named["Ben"])

    home, detail = read(recused, campaign), read(recused, campaign, "offer", offer.pk)
    assert "Ana Algae" in home
    assert "Offer to Ben" in detail
    for told in ("9.43", "Value corrected", "Forecast"):
        assert told in read(chair, campaign)
        assert told not in home
    for told in ("total value", "Ben gets", "What if"):
        assert told in read(chair, campaign, "offer", offer.pk)
        assert told not in detail
    assert signed_in(recused).get(url(campaign, "what-if", offer.pk)).status_code == 403


def test_the_selectors_refuse_them_too(campaign, named, recused, run):
    offer = runs.open_offer(named["Ben"])
    for call in (
        lambda: preview(recused, campaign, "safe"),
        lambda: forecast_of(recused, campaign),
        lambda: explaining.why(recused, offer),
    ):
        with pytest.raises(PermissionDenied):
            call()

from typing import Any

from django.db import migrations


def fill(apps: Any, editor: Any) -> None:
    entries = apps.get_model("campaigns", "Entry").objects.filter(action="campaign.changed")
    for run in apps.get_model("protocols", "Run").objects.select_related("campaign"):
        changes = entries.filter(campaign=run.campaign_id, before__silence="waits")
        stopped_waiting = max(changes.values_list("at", flat=True), default=None)
        offers = list(run.offers.select_related("mail", "student__user"))
        for offer in offers:
            # If the rule has changed since, the student may have read either: take the milder.
            waited = stopped_waiting and offer.made_at <= stopped_waiting
            offer.silence = "waits" if waited else run.campaign.silence
            offer.counted_from = offer.mail.created_at if offer.mail else offer.made_at
            signed_in = offer.student.user and offer.student.user.last_login
            offer.opened_at = signed_in if signed_in and signed_in >= offer.counted_from else None
        run.offers.bulk_update(offers, ["silence", "counted_from", "opened_at"], batch_size=200)


class Migration(migrations.Migration):
    dependencies = [("protocols", "0002_terms_clocks_and_standing_answers")]
    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]

import pytest
from django.core.management import call_command
from django.urls import reverse

from protocols import engine
from tests import runs
from tests.factories import add_pairs
from tests.grants.operations.backups import empty_database, other_database
from tests.servers import Embedded, Smtp, manage, wait_for
from tests.support import link_in, mails_to
from tests.visitor import Visitor


@pytest.mark.slow
def test_a_run_carries_on_in_the_other_database(campaign, tmp_path, settings):
    named = add_pairs(campaign, runs.TABLE)
    runs.launch(campaign)
    bens_mail, bens_offer = mails_to(named["Ben"].user)[-1], runs.open_offer(named["Ben"])
    settings.TASK_RUNNER = "tests.support.run_never"  # the backup catches work half done
    runs.reply(named["Ana"], "withdraw")
    call_command("backup", str(tmp_path / "there.gz"))

    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "secret-key").write_text(settings.SECRET_KEY)
    with other_database(tmp_path / "data") as env, Smtp() as smtp:
        manage(env, "restore", tmp_path / "there.gz")
        with Embedded(env | {"EMAIL_URL": smtp.url}) as site:
            wait_for(lambda: smtp.messages(named["Ana"].email), "Ana's receipt")
            wait_for(lambda: smtp.messages(named["Cleo"].email), "Cleo's offer")
            ben = Visitor(site.url)
            ben.submit(link_in(bens_mail))
            confirm = reverse("answers:confirm", args=[campaign.pk, bens_offer.pk])
            ben.submit(f"{confirm}?answer=accept")
            wait_for(lambda: smtp.messages(named["Ben"].email), "Ben's receipt")
            manage(env, "backup", tmp_path / "back.gz")

    settings.TASK_RUNNER = "tests.support.run_now"
    empty_database()
    call_command("restore", str(tmp_path / "back.gz"))
    assert runs.awaited(campaign) == ["Cleo"]
    runs.finish(campaign)
    verdict = runs.verdict(campaign)
    assert (verdict.optimal, engine.to_decimal(verdict.value)) == (True, 13)

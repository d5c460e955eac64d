from protocols import answering, changes, closing
from tests import runs
from tests.factories import add_pairs, make_supervisor
from tests.students.applying import url
from tests.support import mails_to, signed_in, text_of


def test_a_supervisor_learns_the_result_of_their_own_topics_at_the_close(campaign, chair):
    named, frost = add_pairs(campaign, runs.TABLE), make_supervisor(campaign, "Frost")
    campaign.topics.exclude(title="Bees").update(supervisor=frost)
    client, home = signed_in(frost.user), url("supervision:home", campaign)
    algae = url("supervision:applicants", campaign, named["Algae"])
    runs.launch(campaign)
    runs.accept_all(campaign)
    assert "funded" not in (text_of(client.get(home)) + text_of(client.get(algae))).lower()

    closing.close(chair, campaign)
    text = text_of(client.get(home))
    assert "Algae Approved Frost · 1 place Funded Ana" in text
    assert "Comets Approved Frost · 1 place Nobody is funded" in text
    assert "Ben" not in text
    assert "Funded Ana" in text_of(client.get(algae))


def test_a_supervisor_hears_of_a_drop_out_and_still_sees_the_other_grants(campaign, chair):
    named, frost = add_pairs(campaign, runs.TABLE), make_supervisor(campaign, "Frost")
    campaign.topics.update(supervisor=frost)
    runs.launch(campaign)
    runs.finish(campaign)
    answering.withdraw(named["Ana"].user, named["Ana"])
    assert "“Algae” no longer holds the grant" in mails_to(frost.user)[-1].body

    changes.reopen(chair, campaign, offers_end=campaign.offers_end, reason="A grant is free")
    runs.accept_all(campaign)
    text = text_of(signed_in(frost.user).get(url("supervision:home", campaign)))
    assert "Funded Ben" in text
    assert not any(unsaid in text for unsaid in ("Ana", "Cleo", "Nobody is funded"))

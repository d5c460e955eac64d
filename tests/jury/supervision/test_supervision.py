import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from jury.preparation.services import approve_topic, reject_topic
from jury.supervision import services
from students.models import Candidacy, Opinion
from tests.factories import add_pairs, make_student, make_supervisor
from tests.students.applying import attach, freeze, queries_for, url
from tests.support import mails_to, signed_in, text_of


@pytest.fixture
def frost(campaign):
    return make_supervisor(campaign, "Dr Frost")


@pytest.fixture
def named(campaign, frost):
    """Frost supervises ice and snow; somebody else, sand."""
    named = add_pairs(
        campaign, "zoe ice 1 5\nana sand 1 9\nana ice 2 6\nana snow 3 7\nbob sand 1 8"
    )
    campaign.topics.update(supervisor=frost)
    campaign.topics.filter(title="sand").update(supervisor=make_supervisor(campaign, "Dr Dune"))
    return named


def test_a_proposal_is_turned_down_reworked_and_approved(campaign, chair, frost):
    own, chairs = signed_in(frost.user), signed_in(chair)
    own.post(url("supervision:propose", campaign), {"title": "Ice", "places": 9})
    topic = campaign.topics.get(status="proposed", supervisor=frost)
    assert "1 proposed topic awaits" in text_of(chairs.get(url("preparation:topics", campaign)))

    chairs.post(url("preparation:reject-topic", campaign, topic), {"reason": "Nine is a lot."})
    assert "Nine is a lot." in text_of(own.get(url("supervision:home", campaign)))
    own.post(url("supervision:edit", campaign, topic), {"title": "Ice", "places": 1})
    assert campaign.topics.get().status == "proposed"

    for _ in range(2):
        chairs.post(url("preparation:approve-topic", campaign, topic))
    assert campaign.topics.approved().get().places == 1
    refusal, approval = mails_to(frost.user)
    assert "Nine is a lot." in refusal.body
    assert "Your topic is approved" in approval.subject


def test_only_the_chair_decides_and_an_approval_stands(campaign, chair, juror, frost):
    topic = services.propose_topic(frost.user, campaign, title="Ice")
    for actor in (juror, frost.user):
        with pytest.raises(PermissionDenied):
            approve_topic(actor, topic)
    approve_topic(chair, campaign.topics.get())
    for change in [
        lambda: services.propose_topic(frost.user, campaign, topic, title="Anything else"),
        lambda: services.remove_proposal(frost.user, topic),
        lambda: reject_topic(chair, topic),
    ]:
        with pytest.raises(ValidationError, match="is approved"):
            change()


def test_a_supervisor_removes_their_own_proposal_only(campaign, frost):
    topic = services.propose_topic(frost.user, campaign, title="Ice")
    with pytest.raises(PermissionDenied):
        services.remove_proposal(make_supervisor(campaign).user, topic)
    signed_in(frost.user).post(url("supervision:remove", campaign, topic))
    assert not campaign.topics.exists()


def test_a_supervisor_sees_only_the_applicants_to_their_own_topics(campaign, frost, named):
    client, ice, sand = signed_in(frost.user), named["ice"], named["sand"]
    page = text_of(client.get(url("supervision:applicants", campaign, ice)))
    assert "zoe No opinion ana No opinion" in page
    assert "bob" not in page
    assert "sand" not in text_of(client.get(url("supervision:home", campaign)))
    for hidden in [
        url("supervision:applicants", campaign, sand),
        url("supervision:applicant", campaign, sand, named["ana"]),
        url("supervision:applicant", campaign, ice, named["bob"]),
    ]:
        assert client.get(hidden).status_code == 404


def test_nothing_that_a_supervisor_sees_depends_on_ranks_or_values(campaign, frost, named):
    client, ana, ice = signed_in(frost.user), named["ana"], named["ice"]
    attach(ana)

    def seen():
        lists = [url("supervision:home", campaign), url("supervision:applicants", campaign, ice)]
        form = client.get(url("supervision:applicant", campaign, ice, ana))
        links = [client.get(page).content.partition(b"<main")[2] for page in lists]
        return text_of(form), [html.partition(b"</main>")[0] for html in links]

    before = seen()
    Candidacy.objects.filter(topic__title__in=["sand", "ice"]).delete()
    for rank, student in enumerate([ana, named["zoe"]], 1):
        student.candidacies.create(topic=ice, rank=rank, value=1, eligible=False)
    assert seen() == before
    assert "cv.pdf" in before[0]


def test_an_opinion_is_given_changed_and_read_by_the_jury(campaign, juror, frost, named):
    client = signed_in(frost.user)
    page = url("supervision:applicant", campaign, named["ice"], named["ana"])
    assert client.post(page, {"comment": "Hmm"}).status_code == 400
    client.post(page, {"verdict": "reserved"})
    client.post(page, {"verdict": "favourable", "comment": "Keen."})
    assert "2 applicants ice 1 opinion to give" in text_of(
        client.get(url("supervision:home", campaign))
    )
    seen = signed_in(juror).get(url("preparation:student", campaign, named["ana"]))
    assert "ice Favourable Dr Frost Keen." in text_of(seen)


def test_no_opinion_on_anothers_topic_nor_after_the_launch(campaign, frost, named):
    with pytest.raises(PermissionDenied):
        services.give_opinion(frost.user, named["bob"].candidacies.get(), verdict="reserved")
    freeze(campaign)
    page = url("supervision:applicant", campaign, named["ice"], named["ana"])
    refused = signed_in(frost.user).post(page, {"verdict": "reserved"})
    assert "frozen" in text_of(refused)
    assert not Opinion.objects.exists()
    with pytest.raises(ValidationError, match="frozen"):
        services.propose_topic(frost.user, campaign, title="Late")


def test_a_supervisors_pages_make_as_many_queries_at_any_size(campaign, frost, named):
    client = signed_in(frost.user)
    pages = [
        url("supervision:home", campaign),
        url("supervision:applicants", campaign, named["ice"]),
    ]
    few = queries_for(client, *pages)
    for n in range(5):
        campaign.topics.create(title=f"T{n}", supervisor=frost)
        candidacy = make_student(campaign, "").candidacies.create(topic=named["ice"], rank=1)
        candidacy.student.opinions.create(topic=candidacy.topic, verdict="reserved")
    assert queries_for(client, *pages) == few

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError
from django.test import Client

from grants.campaigns.models import Action, Topic
from jury.preparation import services
from tests.factories import add_pairs, make_campaign, make_student, make_supervisor
from tests.students.applying import freeze, open_call, queries_for, ranking_of, url
from tests.support import link_in, mails_to, signed_in, text_of

NEW = {"title": "Glaciers", "places": 2, "new_supervisor": "Dr Frost", "cap": 0}


def test_a_juror_adds_a_topic_with_its_supervisor_and_cap(campaign, juror):
    page = signed_in(juror).post(url("preparation:new-topic", campaign), NEW, follow=True)
    assert "Glaciers Dr Frost · 2 places · supervisor’s cap: 0" in text_of(page)
    assert campaign.topics.approved().count() == 1


def test_editing_a_topic_is_logged_once_with_before_and_after(campaign, juror):
    topic = campaign.topics.create(title="Glaciers")
    for _ in range(2):
        page = url("preparation:edit-topic", campaign, topic)
        signed_in(juror).post(page, {"title": "Ice", "places": 3})
    entry = campaign.entries.get(action=Action.TOPIC_SAVED)
    assert (entry.before["places"], entry.after["places"]) == (1, 3)
    assert campaign.topics.get().title == "Ice"


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"title": " Sea   ice"}, "Another topic of this campaign has this title"),
        ({"places": -1}, "greater than or equal to 0"),
        ({"title": "a\0b"}, "Null characters"),
        ({"new_supervisor": ""}, "Name the new supervisor"),
        ({"supervisor": "9" * 30}, "Select a valid choice"),
    ],
)
def test_a_bad_topic_is_refused_and_nothing_is_half_saved(campaign, chair, change, said):
    campaign.topics.create(title="Sea ice")
    page = signed_in(chair).post(url("preparation:new-topic", campaign), NEW | change)
    assert said in text_of(page)
    assert (campaign.topics.count(), campaign.supervisors.count()) == (1, 0)


def test_a_topic_takes_no_supervisor_of_another_campaign(campaign, chair):
    foreign = make_supervisor(make_campaign())
    with pytest.raises(ValidationError, match="not in this campaign"):
        services.save_topic(chair, campaign, title="Ice", supervisor=foreign)


def test_editing_a_topic_that_was_just_removed_does_not_bring_it_back(campaign, chair):
    topic = campaign.topics.create(title="Ice")
    Topic.objects.all().delete()
    with pytest.raises(ValidationError, match="just removed"):
        services.save_topic(chair, campaign, topic, places=2)


def test_removing_a_topic_warns_first_and_tells_who_applied_on_the_site(campaign, chair):
    named = add_pairs(campaign, "ana ice 1 5\nana sand 2 4\nbob ice 1 3")
    campaign.students.filter(name="ana").update(applied_at=campaign.created_at)
    client, page = signed_in(chair), url("preparation:remove-topic", campaign, named["ice"])
    assert "2 students have applied to it" in text_of(client.get(page))
    assert campaign.topics.count() == 2
    client.post(page)
    assert list(ranking_of(named["ana"])) == ["sand"]
    assert [message.to for message in mail.outbox] == [[named["ana"].email]]


def test_a_juror_cannot_end_their_recusal_by_editing(campaign, juror):
    herself = make_supervisor(campaign, user=juror)
    topic = campaign.topics.create(title="Ice", supervisor=herself)
    with pytest.raises(ValidationError, match="recused"):
        services.save_topic(juror, campaign, topic, supervisor=None)
    with pytest.raises(ValidationError, match="recused"):
        services.remove_topic(juror, topic)
    with pytest.raises(PermissionDenied):
        services.save_supervisor(juror, campaign, herself, name="Me", email="")
    with pytest.raises(PermissionDenied):
        services.remove_supervisor(juror, herself)
    assert campaign.topics.get().supervisor.user == juror


def test_the_chair_invites_a_supervisor_by_mail(campaign, chair):
    client, fields = signed_in(chair), {"name": "Dr Frost", "email": "Frost@Uni.example"}
    client.post(url("preparation:new-supervisor", campaign), fields)
    frost = campaign.supervisors.get()
    client.post(url("preparation:edit-supervisor", campaign, frost), fields | {"cap": 2})
    (invitation,) = mails_to(frost.user)
    assert "Propose a topic" in text_of(Client().post(link_in(invitation), follow=True))
    client.post(url("preparation:invite-supervisor", campaign, frost))
    assert len(mails_to(frost.user)) == 2


def test_a_juror_sets_a_cap_but_no_address(campaign, juror):
    frost = make_supervisor(campaign)
    fields = {"name": "Dr Frost", "cap": 1, "email": "friend@uni.example"}
    signed_in(juror).post(url("preparation:edit-supervisor", campaign, frost), fields)
    assert campaign.supervisors.values_list("cap", "user").get() == (1, frost.user_id)


def test_a_supervisor_is_neither_a_student_nor_there_twice(campaign, chair):
    frost, ana = make_supervisor(campaign, "Frost"), make_student(campaign, "Ana")
    for name, email, said in [
        ("Snow", ana.email, "belongs to a student"),
        ("Snow", frost.user.email.upper(), "has this address"),
        ("Frost", "", "has this name"),
    ]:
        with pytest.raises(ValidationError, match=said):
            services.save_supervisor(chair, campaign, name=name, email=email)


def test_removing_a_supervisor_keeps_their_topics(campaign, chair):
    frost = make_supervisor(campaign)
    campaign.topics.create(title="Ice", supervisor=frost)
    signed_in(chair).post(url("preparation:remove-supervisor", campaign, frost))
    assert campaign.topics.get().supervisor is None


def test_the_chair_is_shown_the_public_address(campaign, chair, settings):
    client, page = signed_in(chair), url("preparation:topics", campaign)
    address = settings.SITE_URL + url("applications:call", campaign)
    assert address not in text_of(client.get(page))
    open_call(campaign)
    assert address in text_of(client.get(page))


def test_the_launch_freezes_topics_and_supervisors(campaign, chair):
    frost = make_supervisor(campaign)
    topic = campaign.topics.create(title="Ice", status="proposed")
    freeze(campaign)
    for change in [
        lambda: services.save_topic(chair, campaign, title="Sand"),
        lambda: services.remove_topic(chair, topic),
        lambda: services.approve_topic(chair, topic),
        lambda: services.save_supervisor(chair, campaign, frost, name="Frost", cap=0),
        lambda: services.remove_supervisor(chair, frost),
    ]:
        with pytest.raises(ValidationError, match="frozen"):
            change()
    for name in ("topics", "supervisors", "new-topic"):
        page = signed_in(chair).get(url(f"preparation:{name}", campaign))
        assert "frozen" in text_of(page)
        assert url("changes:menu", campaign) in page.content.decode()
        assert not any(word in text_of(page) for word in ("Add a", "Edit", "Remove", "Review"))


def test_the_lists_make_as_many_queries_at_any_size(campaign, chair):
    def add(n):
        topic = campaign.topics.create(title=f"T{n}", supervisor=make_supervisor(campaign, f"S{n}"))
        make_student(campaign, "Ana").candidacies.create(topic=topic, rank=1)

    client = signed_in(chair)
    pages = [url(f"preparation:{name}", campaign) for name in ("topics", "supervisors", "students")]
    add(0)
    few = queries_for(client, *pages)
    for n in range(1, 6):
        add(n)
    assert queries_for(client, *pages) == few

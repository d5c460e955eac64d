import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied, ValidationError

from grants.campaigns.models import Action
from jury.preparation import services
from tests.factories import add_pairs, make_campaign, make_student, make_supervisor, make_user
from tests.students.applying import attach, freeze, post_ranking, queries_for, ranking_of, url
from tests.support import mails_to, signed_in, text_of


@pytest.fixture
def named(campaign):
    return add_pairs(campaign, "ana ice 1 7319\nana sand 2 0\nbob moss 1 3")


def test_a_student_has_one_account_whatever_the_capitals(campaign, juror):
    user = make_user(email="ana@uni.example")
    client, page = signed_in(juror), url("preparation:new-student", campaign)
    added = client.post(page, {"name": "Ana", "email": "Ana@Uni.example"}, follow=True)
    assert "Topics of Ana" in text_of(added)
    again = client.post(page, {"name": "Ana R", "email": "ANA@uni.example"})
    assert "Another student of this campaign has this address" in text_of(again)
    assert campaign.students.get().user == user
    assert not mail.outbox


def test_a_student_needs_something_of_their_own_to_be_known_by(campaign, chair):
    make_student(campaign, "Ana", reference="s1")
    for fields, said in [
        ({}, "Give a name, a student id or an address"),
        ({"reference": " s1 "}, "has this id"),
        ({"email": chair.email}, "belongs to a jury member"),
    ]:
        page = signed_in(chair).post(url("preparation:new-student", campaign), fields)
        assert said in text_of(page)
    assert campaign.students.count() == 1


def test_correcting_an_address_moves_the_application_and_logs_no_text(campaign, chair, named):
    ana = named["ana"]
    fields = {"name": "Ana Ruiz", "email": "right@uni.example"}
    signed_in(chair).post(url("preparation:edit-student", campaign, ana), fields)
    assert signed_in(ana.user).get(url("applications:application", campaign)).status_code == 404
    corrected = campaign.students.get(pk=ana.pk)
    assert (corrected.email, len(ranking_of(corrected))) == ("right@uni.example", 2)
    assert campaign.entries.get().after == {"user": corrected.user_id}


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ({}, {"ana": 2, "bob": 1, "Šárka": 0, "Dan": 0}),
        ({"show": "no-address"}, {"Šárka": 0}),
        ({"show": "no-topics"}, {"Šárka": 0, "Dan": 0}),
        ({"q": "šár"}, {"Šárka": 0}),
        ({"q": "X-17", "show": "no-topics"}, {"Dan": 0}),
    ],
)
def test_students_are_searched_and_filtered(campaign, juror, named, query, found):
    make_student(campaign, "Šárka", user=None)
    make_student(campaign, "Dan", reference="x-17")
    make_student(make_campaign(), "Šárka elsewhere", user=None)
    page = signed_in(juror).get(url("preparation:students", campaign), query).context["page"]
    assert {student.name: student.topic_count for student in page} == found


def test_a_students_page_shows_documents_and_opinions_but_no_value(campaign, juror, named):
    ana, frost = named["ana"], make_supervisor(campaign, "Dr Frost")
    attach(ana, "marks.pdf")
    client, page = signed_in(juror), url("preparation:student", campaign, ana)
    few = queries_for(client, page)
    for candidacy in ana.candidacies.all():
        ana.opinions.create(topic=candidacy.topic, author=frost, verdict="reserved", comment="<b>")
    ana.candidacies.create(topic=campaign.topics.create(title="peat", supervisor=frost), rank=3)
    text = text_of(client.get(page))
    assert "marks.pdf" in text
    assert "1 ice With reservations Dr Frost <b> 2 sand" in text
    assert "319" not in text
    assert queries_for(client, page) == few


def test_editing_a_ranking_warns_first_and_keeps_the_values_that_stay(campaign, juror, named):
    ana, sand, moss = named["ana"], named["sand"], named["moss"]
    client, page = signed_in(juror), url("preparation:rank", campaign, ana)
    warning = text_of(client.get(page, {"ticked": 1, "t": [sand.pk, moss.pk]}))
    assert "entered for them are deleted: ice" in warning
    post_ranking(client, page, {sand: 1, moss: 1})
    rows = set(ana.candidacies.values_list("topic__title", "rank", "value"))
    assert rows == {("sand", 1, 0), ("moss", 1, None)}
    assert campaign.entries.get(action=Action.RANKING_SAVED).student_id == ana.pk
    post_ranking(client, page, {})
    assert not ranking_of(ana)
    assert not mail.outbox


def test_a_student_who_applied_is_told_when_the_jury_changes_it(campaign, chair, named):
    campaign.students.update(applied_at=campaign.created_at)
    services.set_ranking(chair, named["ana"], ranks={named["moss"].pk: 1})
    services.remove_student(chair, named["ana"])
    changed, removed = mails_to(named["ana"].user)
    assert "1. moss" in changed.body
    assert "removed your application" in removed.subject


def test_removing_a_student_says_first_what_goes(campaign, juror, named):
    attach(named["ana"])
    client, page = signed_in(juror), url("preparation:remove-student", campaign, named["ana"])
    assert "2 candidacies, with any values, scores and opinions 1 document" in text_of(
        client.get(page)
    )
    client.post(page)
    assert campaign.students.get() == named["bob"]


def test_a_recused_juror_deletes_no_value_hidden_from_them(campaign, juror, named):
    ana, bob = named["ana"], named["bob"]
    campaign.conflicts.create(juror=juror, student=bob)
    campaign.conflicts.create(juror=juror, topic=named["ice"])
    for change in [
        lambda: services.remove_student(juror, bob),
        lambda: services.save_student(juror, campaign, bob, name="Robert"),
        lambda: services.remove_student(juror, ana),
        lambda: services.set_ranking(juror, ana, ranks={named["sand"].pk: 1}),
    ]:
        with pytest.raises(ValidationError, match="recused"):
            change()


def test_only_the_jury_prepares(campaign, named):
    ana = named["ana"]
    for actor in (ana.user, make_supervisor(campaign).user):
        with pytest.raises(PermissionDenied):
            services.set_ranking(actor, ana, ranks={})
        with pytest.raises(PermissionDenied):
            services.save_topic(actor, campaign, title="Mine")
        page = signed_in(actor).get(url("preparation:student", campaign, ana))
        assert page.status_code in (403, 404)


def test_the_launch_freezes_students_and_rankings(campaign, chair, named):
    ana = named["ana"]
    freeze(campaign)
    for change in [
        lambda: services.save_student(chair, campaign, name="Late"),
        lambda: services.remove_student(chair, ana),
        lambda: services.set_ranking(chair, ana, ranks={}),
    ]:
        with pytest.raises(ValidationError, match="frozen"):
            change()
    for page in (url("preparation:students", campaign), url("preparation:student", campaign, ana)):
        text = text_of(signed_in(chair).get(page))
        assert "frozen" in text
        assert not any(word in text for word in ("Add a", "Edit", "Remove", "Change the"))

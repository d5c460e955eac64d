"""Accents, case and kinds of apostrophe do not count, however a name was written."""

from importlib import import_module

import pytest
from django.apps import apps
from django.db.models import Value
from django.db.models.functions import Concat
from django.urls import reverse

from grants.accounts.models import User
from grants.campaigns.models import Supervisor, Topic
from grants.mail import outbox
from grants.operations.selectors import unsent_mail
from jury.preparation import selectors
from jury.results.selectors import result_of
from students.models import Student
from tests.api import Api
from tests.factories import add_pairs, make_student, make_supervisor, make_user
from tests.runs import finish, launch
from tests.support import signed_in, text_of


def found(campaign, query):
    return [str(student) for student in selectors.students_of(campaign, query)]


def test_a_search_ignores_accents_case_and_apostrophes(campaign):
    for name in ("Élodie O’Neill", "Elodie Roy", "Łukasz Søren", "王小明", "C++ 100%"):
        make_student(campaign, name)
    assert (
        found(campaign, "Elodie") == found(campaign, "ÉLODIE") == ["Élodie O’Neill", "Elodie Roy"]
    )
    assert found(campaign, "O'Neill") == found(campaign, "oneill élo") == ["Élodie O’Neill"]
    assert found(campaign, "soren lukasz") == ["Łukasz Søren"]
    assert found(campaign, "小明") == ["王小明"]
    assert found(campaign, "%") == found(campaign, "c++") == ["C++ 100%"]


def test_an_address_is_found_whole_and_an_id_by_its_key(campaign):
    make_student(campaign, "A", user=make_user(email="jo.1@uni.example"), reference="Zoé-7")
    make_student(campaign, "B", user=make_user(email="jo.12@uni.example"))
    assert found(campaign, "JO.1@uni.example") == found(campaign, "zoe-7") == ["A"]


def test_topics_are_found_by_title_description_and_supervisor(campaign, chair):
    supervisor = make_supervisor(campaign, "Dr Çelik")
    campaign.topics.create(title="Marées", description="L’océan", supervisor=supervisor)
    page = reverse("preparation:topics", args=[campaign.pk])
    assert "Marées" in text_of(signed_in(chair).get(page, {"q": "marees l'ocean celik"}))


def test_the_outbox_is_searched_alike(campaign, settings):
    settings.SENDS_MAIL = False
    campaign.name = "École"
    user = make_user("Élodie")
    outbox.post([outbox.compose(user, "applications/mail/address_changed.txt", campaign=campaign)])
    campaign.mails.update(subject="École d’été")
    assert (unsent_mail("elodie ecole d'ete").count(), unsent_mail("zoe").count()) == (1, 0)


def test_supervisors_are_sorted_by_key(campaign):
    names = ["de Vos", "Deb", "Émile", "Zoe"]
    for name in reversed(names):
        make_supervisor(campaign, name)
    assert [str(each) for each in selectors.supervisors_of(campaign)] == names
    assert [str(each) for each in campaign.supervisors.all()] == names


def test_the_matching_is_sorted_by_key(campaign, chair):
    campaign.grants = 3
    campaign.save()
    add_pairs(campaign, "Zoe A 1 9\nÉmile B 1 8\nana C 1 7")
    launch(campaign)
    finish(campaign)
    awards = result_of(chair, campaign).awards
    assert [str(award.student) for award in awards] == ["ana", "Émile", "Zoe"]
    assert [each["name"] for each in Api(chair, campaign.pk).list("students/?q=EMILE")] == ["Émile"]


def rename_by_save(student):
    student.name = "Zoé"
    student.save(update_fields=["name"])


def rename_a_part(student):
    part = Student.objects.only("name").get(pk=student.pk)
    part.name = "Zoé"
    part.save()


def rename_in_bulk(student):
    student.name = "Zoé"
    Student.objects.bulk_update([student], ["name"])


def rename_by_upsert(student):
    student.name = "Zoé"
    Student.objects.bulk_create(
        [student], update_conflicts=True, unique_fields=["id"], update_fields=["name"]
    )


@pytest.mark.parametrize(
    "rename",
    [
        rename_by_save,
        rename_a_part,
        rename_in_bulk,
        rename_by_upsert,
        lambda student: student.campaign.students.update(name="Zoé"),
        lambda _: Student.objects.filter(name="Ana").update(name=Concat(Value("Z"), Value("oé"))),
    ],
)
def test_every_way_of_writing_a_name_writes_its_key(campaign, rename):
    rename(make_student(campaign, "Ana"))
    assert campaign.students.get().key == "zoe"


def test_the_migration_folds_what_was_stored_before(campaign):
    make_student(campaign, "Zoé", reference="É1")
    make_supervisor(campaign, "Émile")
    campaign.topics.create(title="Marées", description="Océan")
    for model in (Student, Supervisor, Topic, User):
        model.objects.update(key="")
    Student.objects.update(reference_key="")
    Topic.objects.update(description_key="")
    import_module("students.migrations.0004_fill_folded_keys").fill(apps, None)
    assert campaign.students.values_list("key", "reference_key").get() == ("zoe", "e1")
    assert campaign.topics.values_list("key", "description_key").get() == ("marees", "ocean")
    assert campaign.supervisors.values_list("key", "user__key").get() == ("emile", "emile")

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from jury.assignments.services import remove_panel, save_panel
from jury.interviews import services
from jury.privacy.archive import data_of
from jury.scoring.services.conflicts import declare_conflict
from students.interviews import tasks
from students.interviews.booking import choose_slot
from students.interviews.models import Interview, Slot
from students.interviews.openings import Openings
from students.selection.models import Notice
from tests import factories
from tests.interviews import book, held, make_panel, offer, shortlist


def refusal(action, *arguments, **options):
    with pytest.raises(ValidationError) as refused:
        action(*arguments, **options)
    return refused.value.messages[0]


def subjects(user):
    return list(user.mails.order_by("pk").values_list("subject", flat=True))


def open_to(student, stage):
    return list(Openings(stage, [student]).open_to(student))


def test_only_those_in_the_stage_are_invited_and_each_once(world):
    assert "No slot is free" in refusal(services.invite, world.chair, world.stage)
    [slot, _] = offer(world.stage)
    with pytest.raises(PermissionDenied):
        book(world.Ana, slot)
    assert [services.invite(world.chair, world.stage) for _click in range(2)] == [3, 0]
    assert subjects(world.Ana.user) == [f"Book your interview for {world.campaign}"]
    assert subjects(world.Dan.user) == []
    with pytest.raises(PermissionDenied):
        book(world.Dan, slot)
    assert "not in this stage" in refusal(
        services.book_for, world.chair, world.stage, world.Dan, slot.pk
    )

    world.Dan.passages.update(result="through")  # called up
    assert services.invite(world.chair, world.stage) == 1


def test_a_student_books_and_changes_and_the_old_slot_is_free_again(world, slots):
    first, second = slots
    for _click in range(2):
        book(world.Ana, first)
    assert len(subjects(world.Ana.user)) == 2
    book(world.Ana, second)
    book(world.Ben, first)
    assert (held(world.Ana), held(world.Ben)) == (second, first)
    assert "has moved" in subjects(world.Ana.user)[-1]
    assert world.campaign.entries.filter(action="interview.booked").count() == 3
    [kept] = data_of(world.Ana.user)["applications"][0]["interviews"]
    assert (kept["stage"], kept["starts_at"], kept["room"]) == ("Orals", second.starts_at, "B12")


def test_a_refused_change_keeps_the_booking(world, slots):
    book(world.Ana, slots[0])
    book(world.Ben, slots[1])
    assert "just taken" in refusal(book, world.Ana, slots[1])
    assert "no longer offered" in refusal(choose_slot, world.Ana.user, world.Ana, world.stage, 999)
    assert held(world.Ana) == slots[0]
    with pytest.raises(PermissionDenied):
        choose_slot(world.Ben.user, world.Ana, world.stage, slots[1].pk)
    with pytest.raises(IntegrityError), transaction.atomic():
        world.Cleo.interviews.update(slot=slots[0])


def test_a_slot_that_has_begun_is_neither_taken_nor_left(world, slots):
    book(world.Ana, slots[0])
    world.stage.slots.update(starts_at=timezone.now() - timedelta(minutes=1))
    [later] = offer(world.stage, 14, 15)
    assert "no longer offered" in refusal(book, world.Ben, slots[1])
    assert "Only the chair" in refusal(book, world.Ana, later)
    services.book_for(world.chair, world.stage, world.Ana, later.pk)
    assert held(world.Ana) == later


def test_nothing_is_booked_once_the_stage_has_closed(world, slots):
    world.stage.passages.create(student=world.Ana, result="through")
    assert "are over" in refusal(book, world.Ana, slots[0])


def test_slots_that_need_one_person_or_room_twice_are_not_offered(world, juror):
    campaign, stage = world.campaign, world.stage
    north, south = make_panel(campaign, "North", world.chair), make_panel(campaign, "South", juror)
    both = make_panel(campaign, "Both", juror, world.chair)
    offer(stage, panel=north)
    for panel in (north, both, None):
        assert "same people" in refusal(offer, stage, 10, 12, panel=panel, room="C1")
    assert "room is in use" in refusal(offer, stage, 10, 12, panel=south, room="b12")
    parallel = offer(stage, panel=south, room="C1")
    assert len(offer(stage, 11, 12, panel=both)) == 1
    moving = [slot.pk for slot in parallel]
    assert "room is in use" in refusal(
        services.relocate_slots, world.chair, stage, moving, room="B12", link=""
    )
    assert stage.slots.count() == 5


@pytest.fixture
def elsewhere(world):
    """Another campaign with the same chair, and slots at the same hours."""
    other = shortlist(factories.make_campaign(world.chair, time_zone="Europe/Paris"))
    other.slots = offer(other.stage)
    services.invite(other.chair, other.stage)
    return other


def test_a_juror_is_not_booked_in_two_campaigns_at_once(world, slots, elsewhere):
    book(elsewhere.Ana, elsewhere.slots[0])
    assert open_to(world.Ben, world.stage) == slots[1:]
    assert "no longer offered" in refusal(book, world.Ben, slots[0])
    assert "another interview" in refusal(
        services.book_for, world.chair, world.stage, world.Ben, slots[0].pk
    )


def test_a_student_is_not_booked_in_two_campaigns_at_once(world, slots):
    other = shortlist(factories.make_campaign(time_zone="Europe/Paris"))
    other.Ana.user = world.Ana.user
    other.Ana.save()
    services.book_for(other.chair, other.stage, other.Ana, offer(other.stage)[0].pk)
    assert open_to(world.Ana, world.stage) == slots[1:]
    assert open_to(world.Ben, world.stage) == slots


def race(*bookings):
    start = Barrier(len(bookings))

    def attempt(booking):
        start.wait()
        try:
            book(*booking)
        except ValidationError as error:
            return error.code
        finally:
            connection.close()
        return "booked"

    with ThreadPoolExecutor(len(bookings)) as pool:
        return sorted(pool.map(attempt, bookings))


@pytest.mark.django_db(transaction=True)
def test_in_a_race_one_gets_the_slot_and_one_gets_the_juror(world, slots, elsewhere, settings):
    settings.TASK_RUNNER = "tests.support.run_never"
    first = [Slot.objects.get(pk=slots[0].pk) for _copy in range(2)]
    assert race((world.Ana, first[0]), (elsewhere.Ana, elsewhere.slots[0])) == [
        "booked",
        "unavailable",
    ]
    second = [Slot.objects.get(pk=slots[1].pk) for _copy in range(2)]
    assert race((world.Ben, second[0]), (world.Cleo, second[1])) == ["booked", "taken"]
    assert Interview.objects.exclude(slot=None).count() == 2


def test_a_student_books_with_their_own_panel_and_never_with_one_wholly_recused(world, juror):
    campaign, stage = world.campaign, world.stage
    north, south = make_panel(campaign, "North", world.chair), make_panel(campaign, "South", juror)
    by_north, by_south = offer(stage, panel=north), offer(stage, panel=south, room="C1")
    services.invite(world.chair, stage)
    world.Ana.assignments.create(stage=stage, panel=south)
    declare_conflict(juror, world.Cleo)
    assert (open_to(world.Ana, stage), open_to(world.Cleo, stage)) == (by_south, by_north)
    assert "no longer offered" in refusal(book, world.Ana, by_north[0])
    assert "Nobody on this panel" in refusal(
        services.book_for, world.chair, stage, world.Cleo, by_south[0].pk
    )

    book(world.Ana, by_south[0])
    services.book_for(world.chair, stage, world.Ana, by_north[0].pk)
    assert [subject.split()[0] for subject in subjects(juror)] == ["Interview", "Cancelled:"]
    assert [subject.split()[0] for subject in subjects(world.chair)] == ["Interview"]


def test_cancelling_a_slot_tells_its_student_who_can_book_again(world, slots):
    book(world.Ana, slots[0])
    services.cancel_slots(world.chair, world.stage, [slots[0].pk], reason="A strike")
    told = world.Ana.user.mails.latest("pk")
    assert ("Book another time" in told.subject, "A strike" in told.body) == (True, True)
    assert (held(world.Ana), list(world.stage.slots.all())) == (None, slots[1:])
    book(world.Ana, slots[1])


def test_a_new_room_is_mailed_to_those_concerned(world, slots):
    book(world.Ana, slots[0])
    before = len(subjects(world.Ben.user))
    services.relocate_slots(world.chair, world.stage, [s.pk for s in slots], room="Aula", link="")
    for user in (world.Ana.user, world.chair):
        assert "Room: Aula" in user.mails.latest("pk").body
    assert len(subjects(world.Ben.user)) == before


def test_the_slot_of_one_who_is_out_is_freed_only_once_they_know(world, slots):
    book(world.Ana, slots[0])
    book(world.Ben, slots[1])
    world.campaign.students.filter(pk=world.Ana.pk).update(eligible=False)
    world.Ben.candidacies.all().delete()  # he withdraws
    tasks.sweep()
    assert (held(world.Ana), held(world.Ben)) == (slots[0], None)
    Notice.objects.create(student=world.Ana, reason="No degree", released_at=timezone.now())
    tasks.sweep()
    assert held(world.Ana) is None
    assert subjects(world.Ana.user)[-1].endswith("is cancelled")
    with pytest.raises(PermissionDenied):
        book(world.Ana, slots[0])


def test_those_without_a_slot_are_reminded_but_not_pestered(world, slots):
    book(world.Ana, slots[0])
    assert "an hour ago" in refusal(services.remind, world.chair, world.stage)
    Interview.objects.update(asked_at=timezone.now() - timedelta(hours=2))
    assert services.remind(world.chair, world.stage) == 2
    assert subjects(world.Ben.user)[-1].startswith("Reminder")


def test_only_the_chair_manages_slots(world, slots, juror):
    stage, ids = world.stage, [slots[0].pk]
    for action in (
        lambda: services.offer_slots(juror, stage, None, panel=None, room="A", link=""),
        lambda: services.invite(juror, stage),
        lambda: services.remind(juror, stage),
        lambda: services.book_for(juror, stage, world.Ana, *ids),
        lambda: services.cancel_booking(juror, stage, world.Ana),
        lambda: services.cancel_slots(juror, stage, ids),
        lambda: services.relocate_slots(juror, stage, ids, room="A", link=""),
    ):
        with pytest.raises(PermissionDenied):
            action()


def test_a_juror_cannot_join_a_panel_that_interviews_while_they_do(world, juror):
    campaign, stage = world.campaign, world.stage
    north, south = make_panel(campaign, "North", world.chair), make_panel(campaign, "South", juror)
    services.book_for(world.chair, stage, world.Ana, offer(stage, panel=north)[0].pk)
    services.book_for(world.chair, stage, world.Ben, offer(stage, panel=south, room="C1")[0].pk)
    everyone = campaign.members.all()
    problem = refusal(save_panel, world.chair, campaign, north, name="North", members=everyone)
    assert "two interviews at once" in problem
    assert north.members.count() == 1
    assert "slots first" in refusal(remove_panel, world.chair, north)

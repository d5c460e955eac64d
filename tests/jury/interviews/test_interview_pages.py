from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from jury.interviews import services
from tests import factories
from tests.interviews import DAY, book, held, offer
from tests.support import signed_in, text_of

MORNING = {"first_day": DAY, "opens": "09:00", "closes": "11:00", "minutes": 30, "pause": 10}


def chairs(world, name, *more):
    return reverse(f"timetable:{name}", args=[world.campaign.pk, world.stage.pk, *more])


def own(world):
    return reverse("interviews:own", args=[world.campaign.pk, world.stage.pk])


def application(world, student):
    url = reverse("applications:application", args=[world.campaign.pk])
    return text_of(signed_in(student.user).get(url))


def test_the_chair_offers_slots_invites_and_sees_who_has_not_booked(world):
    client = signed_in(world.chair)
    page = text_of(client.post(chairs(world, "offer"), MORNING | {"room": "B12"}, follow=True))
    assert "3 slots are added" in page
    assert "10:20–10:50 Not booked The whole jury B12" in page
    assert "3 students of this stage have not been invited" in page
    assert signed_in(world.Ana.user).get(own(world)).status_code == 404
    assert "interview" not in application(world, world.Ana)

    client.post(chairs(world, "invite"))
    assert "invites you to an interview" in application(world, world.Ana)
    assert "Next, the jury studies the applications" not in application(world, world.Ana)
    assert "interview" not in application(world, world.Dan)
    first, second, _third = world.stage.slots.all()
    booked = signed_in(world.Ana.user).post(own(world), {"slot_id": first.pk}, follow=True)
    assert "at 09:00 (Paris" in text_of(booked)
    client.post(chairs(world, "book", world.Ben.pk), {"slot_id": second.pk})
    waiting = text_of(client.get(chairs(world, "unbooked")))
    assert [name for name in ("Ana", "Ben", "Cleo", "Dan") if name in waiting] == ["Cleo"]
    assert "Interview booked" in text_of(
        client.get(reverse("log:entries", args=[world.campaign.pk]))
    )


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        ({"room": ""}, "Give a room, a link, or both"),
        ({"link": "javascript:alert(1)"}, "Enter a valid URL"),
        ({"closes": "09:20"}, "No interview of this length fits"),
        ({"first_day": DAY - timedelta(40)}, "within the next two years"),
        ({"last_day": "9999-12-31"}, "within the next two years"),
        ({"last_day": DAY - timedelta(1)}, "before the first day"),
        ({"last_day": DAY + timedelta(400)}, "up to 500 slots at a time"),
    ],
)
def test_bad_slots_are_refused_and_what_was_typed_stays(world, change, problem):
    typed = MORNING | {"room": "B12", "pause": 7} | change
    page = signed_in(world.chair).post(chairs(world, "offer"), typed)
    assert problem in text_of(page)
    assert 'value="7"' in page.content.decode()
    assert not world.stage.slots.exists()


def test_a_slot_taken_a_second_earlier_gets_a_clear_message(world, slots):
    client = signed_in(world.Ana.user)
    assert "call.example" not in client.get(own(world)).content.decode()
    book(world.Ben, slots[0])
    page = text_of(client.post(own(world), {"slot_id": slots[0].pk}))
    assert "Someone has just taken this slot. Choose another." in page
    assert ("09:00–10:00" in page, "10:00–11:00" in page, "Ben" in page) == (False, True, False)


def test_an_untold_ruling_does_not_show_to_the_student(world, slots):
    book(world.Ana, slots[0])
    client = signed_in(world.Ana.user)
    before = text_of(client.get(own(world))), application(world, world.Ana)
    world.campaign.students.filter(pk=world.Ana.pk).update(eligible=False)
    assert (text_of(client.get(own(world))), application(world, world.Ana)) == before
    assert "No longer in this stage" in text_of(signed_in(world.chair).get(chairs(world, "slots")))


def test_the_chair_cancels_and_relocates_the_ticked_slots(world, slots):
    book(world.Ana, slots[0])
    client, ticked = signed_in(world.chair), f"?slot={slots[0].pk}"
    assert "Tick the slots" in text_of(client.get(chairs(world, "cancel") + "?slot=x", follow=True))
    client.post(chairs(world, "relocate") + ticked, {"room": "Aula"})
    assert [slot.room for slot in world.stage.slots.all()] == ["Aula", "B12"]
    assert "Ana" in text_of(client.get(chairs(world, "cancel") + ticked))
    client.post(chairs(world, "cancel") + ticked, {"reason": "A strike"})
    assert (held(world.Ana), world.stage.slots.count()) == (None, 1)


def test_the_lists_take_a_flat_number_of_queries(world, slots):
    def queries():
        with CaptureQueriesContext(connection) as made:
            for name in ("slots", "unbooked"):
                chair.get(chairs(world, name))
            for name in ("own", "calendar"):
                chair.get(reverse(f"timetable:{name}", args=[world.campaign.pk]))
            student.get(own(world))
        return len(made)

    chair, student = signed_in(world.chair), signed_in(world.Cleo.user)
    book(world.Ana, slots[0])
    queries()
    few = queries()
    more = offer(world.stage, 12, 20)
    for number in range(6):
        late = factories.make_student(world.campaign, f"Late {number}")
        late.candidacies.create(topic=world.Algae, rank=1)
        world.campaign.stages.first().passages.create(student=late, result="through")
        if number % 2:
            services.book_for(world.chair, world.stage, late, more[number].pk)
    assert queries() <= few

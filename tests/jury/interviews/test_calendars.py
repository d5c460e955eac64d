from datetime import UTC, date, datetime, time, timedelta
from email import message_from_bytes, policy
from zoneinfo import ZoneInfo

import icalendar
from django.urls import reverse

from grants.mail.messages import message_of
from grants.mail.models import Mail
from jury.interviews import services
from jury.interviews.sittings import Sittings
from jury.privacy.erasure import erase
from jury.scoring.services.conflicts import declare_conflict
from students.interviews import calendars
from tests.factories import make_juror
from tests.interviews import DAY, book, offer
from tests.support import signed_in

PARIS = ZoneInfo("Europe/Paris")


def events(content):
    return icalendar.Calendar.from_ical(content).walk("VEVENT")


def attached(user):
    """The event in their latest mail, as it goes over the wire."""
    wire = message_of(user.mails.latest("pk")).message().as_bytes()
    [part] = message_from_bytes(wire, policy=policy.default).iter_attachments()
    assert (part.get_content_type(), part.get_filename()) == ("text/calendar", "interview.ics")
    [event] = events(part.get_content())
    return event


def test_the_student_and_the_panel_get_one_event_that_follows_the_booking(world, slots):
    book(world.Ana, slots[0])
    own, panels = attached(world.Ana.user), attached(world.chair)
    assert own.start == panels.start == datetime.combine(DAY, time(9), PARIS)
    assert (own.duration, own["location"]) == (timedelta(hours=1), "B12")
    assert "https://call.example/abc" in own["description"]
    assert panels["summary"] == "Interview of Ana"

    book(world.Ana, slots[1])
    moved = attached(world.Ana.user)
    services.cancel_booking(world.chair, world.stage, world.Ana)
    cancelled = attached(world.Ana.user)
    assert own["uid"] == moved["uid"] == cancelled["uid"]
    assert own["sequence"] < moved["sequence"] < cancelled["sequence"]
    assert cancelled["status"] == attached(world.chair)["status"] == "CANCELLED"


def test_a_download_defines_its_time_zone(world, slots):
    client = signed_in(world.Ana.user)
    url = reverse("interviews:calendar", args=[world.campaign.pk, world.stage.pk])
    assert client.get(url).status_code == 404
    book(world.Ana, slots[0])
    response = client.get(url)
    assert response["Content-Type"] == "text/calendar; charset=utf-8"
    assert f"DTSTART;TZID=Europe/Paris:{DAY:%Y%m%d}T090000".encode() in response.content
    [zone] = icalendar.Calendar.from_ical(response.content).timezones
    nine = datetime.combine(DAY, time(9))
    assert zone.to_tz(lookup_tzid=False).utcoffset(nine) == PARIS.utcoffset(nine)


def test_slots_keep_their_length_and_their_moment_when_the_clocks_go_back(world, slots):
    night = date(2031, 10, 26)
    spans = list(Sittings(night, night, time(1), time(4), 60).spans(PARIS))
    assert [start.hour for start, _end in spans] == [23, 0, 1, 2]
    book(world.Ana, slots[0])
    interview = world.Ana.interviews.get()
    for interview.slot.starts_at, interview.slot.ends_at in spans:
        event = calendars.Event(interview, interview.slot)
        [read] = events(calendars.for_student(world.campaign, event))
        assert read.start.astimezone(UTC) == interview.slot.starts_at


def test_weekends_are_left_out_unless_named():
    friday, sunday = date(2031, 6, 6), date(2031, 6, 15)
    days = Sittings(friday, sunday, time(9), time(10), 30).days()
    assert [day.day for day in days] == [6, 9, 10, 11, 12, 13, 15]


def test_peoples_text_stays_text(world):
    room = r"B\Nord; 2nd floor, " + "é" * 80
    world.Ana.name = "Ana\r\nEND:VEVENT\r\nBEGIN:VALARM"
    world.Ana.save()
    services.book_for(world.chair, world.stage, world.Ana, offer(world.stage, room=room)[0].pk)
    written = world.chair.mails.get().calendar
    assert r"LOCATION:B\\Nord\; 2nd floor\, é" in written
    assert max(len(line.encode()) for line in written.splitlines()) <= 75
    [event] = events(written)
    assert (event["summary"], event.subcomponents) == (
        "Interview of Ana END:VEVENT BEGIN:VALARM",
        [],
    )


def test_a_recused_juror_gets_no_mail_no_event_and_no_name(world, slots, juror):
    declare_conflict(juror, world.Ana)
    book(world.Ana, slots[0])
    book(world.Ben, slots[1])
    assert attached(juror)["summary"] == "Interview of Ben"
    assert juror.mails.count() == 1
    client = signed_in(juror)
    download = client.get(reverse("timetable:calendar", args=[world.campaign.pk]))
    assert [event["summary"] for event in events(download.content)] == ["Interview of Ben"]
    page = client.get(reverse("timetable:own", args=[world.campaign.pk])).content.decode()
    assert ("You are recused" in page, ">Ben<" in page, ">Ana<" in page) == (True, True, False)


def test_erasure_reaches_the_calendar_files_of_the_panel(world, slots, admin):
    world.Ana.name = "Eliška " + "Dlouhá " * 9 + "Šťastná"  # folded over two lines
    world.Ana.save()
    book(world.Ana, slots[0])
    world.chair.mails.update(status="waiting")
    assert "Eliška" in world.chair.mails.get().calendar
    erase(admin, world.Ana)
    told = world.chair.mails.get()
    assert "Eliška" not in told.subject + told.body + told.calendar
    book(world.Ben, slots[0])

    juror = make_juror(world.campaign, "Ottoline Brandywine")
    services.relocate_slots(
        world.chair, world.stage, [slots[0].pk], room=f"At {juror.name}", link=""
    )
    Mail.objects.update(status="sent")
    erase(admin, juror)
    assert "Brandywine" not in str([*Mail.objects.values(), *world.stage.slots.values()])

"""What the reader cannot settle is asked on the page and over the API, and nothing is saved."""

import pytest

from jury.imports.selectors import preview_of
from tests.api import Api
from tests.support import signed_in, text_of

from .test_pages import post, upload
from .uploading import save, start, table

GPA = "student,GPA,Tides,Moss\nIda,3.7,1,2\nOmar,3.2,2,1"
HEADLESS = "101,12,7\n102,7,12"


@pytest.mark.parametrize(("answer", "topics"), [("ignored", 2), ("matrix", 3)])
def test_the_page_asks_what_a_doubtful_column_holds(campaign, chair, answer, topics):
    client = signed_in(chair)
    page = upload(client, campaign, GPA)
    assert "please choose" in text_of(page)
    assert "What does column B hold? GPA, such as “3.7”" in text_of(page)
    page = post(client, page, again="")
    assert "What does column B hold?" in text_of(page)
    page = post(client, post(client, page, column_B=answer, again=""), cells="ranks", again="")
    post(client, page, version=4)
    assert campaign.topics.count() == topics


def test_the_page_reads_a_file_without_a_header(campaign, chair):
    client = signed_in(chair)
    page = upload(client, campaign, HEADLESS)
    assert "Does the file have a row of headings?" in text_of(page)
    page = post(client, page, header_row=0, again="")
    assert "Row of the headings The file has none" in text_of(page)
    post(client, page, header_row=0, column_A="student", column_B="choice", version=2)
    assert table(campaign)["101", "12"] == table(campaign)["102", "7"] == (1, None)


@pytest.mark.parametrize(
    ("text", "asked", "options"),
    [
        (HEADLESS, ("header_row", ""), {"header_row": 0}),
        (GPA, ("columns", "B"), {"columns": {"B": "ignored"}, "cells": "ranks"}),
        ("name,Project 1,Project 2\nIda,12,7\nOmar,7,30", ("cells", ""), {"cells": "topics"}),
    ],
)
def test_the_api_names_the_option_that_settles_it(campaign, chair, text, asked, options):
    api = Api(chair, campaign.pk)
    sent = api.upload(text)
    assert [(note["option"], note["column"]) for note in sent["preview"]["problems"]] == [asked]
    again = api.put(f"imports/{sent['id']}/options/", options)
    api.post(f"imports/{sent['id']}/save/", {"version": again["version"]})
    assert len(table(campaign)) == 4


def test_the_campaigns_topics_show_which_columns_are_choices(campaign, chair):
    save(chair, campaign, "code,capacity,supervisor\nTides,2,Dr Voss\nMoss,1,Dr Voss")
    save(chair, campaign, "name,Top,Otherwise\nIda,Tides,Moss")
    assert table(campaign) == {("Ida", "Tides"): (1, None), ("Ida", "Moss"): (2, None)}


def test_the_preview_says_that_a_new_address_takes_a_supervisors_topics(campaign, chair):
    header = "topic,supervisor,supervisor_email\n"
    first = start(chair, campaign, f"{header}A,Kim,kim@a.example\nB,Kim,")
    assert not any("moves" in remark.text for remark in preview_of(first).remarks)
    save(chair, campaign, f"{header}A,Kim,kim@a.example\nB,Kim,")
    moved = preview_of(start(chair, campaign, f"{header}C,KIM,kim@b.example")).remarks[-1]
    assert (moved.row, moved.column) == (2, "C")
    assert "Kim is known at kim@a.example. This moves all their topics (2)" in moved.text
    assert "to kim@b.example" in moved.text


def test_the_page_lets_an_unknown_column_of_the_rules_go_unread(campaign, chair):
    client = signed_in(chair)
    page = upload(client, campaign, "rule,name,grants,contact\nfund,School,6,Dr Voss")
    post(client, post(client, page, column_D="ignored", again=""), version=2)
    assert campaign.funds.get().grants == 6


def test_where_no_heading_is_known_any_row_can_be_named(campaign, chair):
    client = signed_in(chair)
    page = upload(client, campaign, "Liste,der Themen\nThema,Raum\nGezeiten,Nord")
    assert "No heading of this row is known" in text_of(page)
    assert "Row of the headings 2" in text_of(post(client, page, header_row=2, again=""))

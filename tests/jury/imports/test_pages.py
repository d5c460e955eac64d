import polib
from django.urls import reverse

from grants.sheets import limits, roster
from jury.imports import tasks
from tests.grants.sheets.files import xlsx
from tests.jury.imports.uploading import PAIRS, as_file, table
from tests.support import signed_in, text_of


def upload(client, campaign, content):
    url = reverse("imports:upload", args=[campaign.pk])
    return client.post(url, {"file": as_file(content)}, follow=True)


def post(client, page, **data):
    return client.post(page.request["PATH_INFO"], data, follow=True)


def test_a_file_is_previewed_and_then_saved(campaign, chair):
    client = signed_in(chair)
    page = upload(client, campaign, PAIRS)
    assert "Topics 3 0 0 Supervisors 1 0 0 Students 2 0 0 Rankings 2 0 0" in text_of(page)
    assert not campaign.topics.exists()

    assert "The file is saved" in text_of(post(client, page, version=1))
    assert "The file is saved" in text_of(post(client, page, version=1))
    assert len(table(campaign)) == 4
    assert "There is nothing to save" in text_of(upload(client, campaign, PAIRS))


def test_problems_are_listed_by_row_and_column_a_page_at_a_time(campaign, chair):
    rows = "".join(f"s{n},A,1,<b>\n" for n in range(60))
    client = signed_in(chair)
    page = upload(client, campaign, "student,topic,rank,value\n" + rows)
    assert "there are 60 problems" in text_of(page)
    assert "Row 2, column D (value) The value “<b>” is not a number." in text_of(page)
    assert "Save to the campaign" not in text_of(page)
    assert "Row 61, column D" in text_of(client.get(page.request["PATH_INFO"], {"page": 3}))
    assert "cannot be saved" in text_of(post(client, page, version=1))


def test_columns_and_the_header_row_are_corrected(campaign, chair):
    client = signed_in(chair)
    page = upload(client, campaign, "x,y,z\nwer,was,wie\nAna,A,3")
    page = post(client, page, header_row=2)
    page = post(client, page, header_row=2, column_A="name", column_B="topic", column_C="rank")
    post(client, page, version=3)
    assert table(campaign) == {("Ana", "A"): (1, None)}


def test_the_encoding_is_corrected(campaign, chair):
    client = signed_in(chair)
    page = upload(client, campaign, "topic\nErdős".encode("cp1250"))
    assert "does not state its encoding" in text_of(page)
    post(client, post(client, page, encoding="windows-1250"), version=2)
    assert campaign.topics.get().title == "Erdős"


def test_the_sheet_is_asked_for_and_another_sheet_starts_afresh(campaign, chair):
    draft, final = [["name", "topic", "rank"], ["Ana", "A", 1]], [["topic", "name", "rank"]]
    client = signed_in(chair)
    page = upload(client, campaign, xlsx(Draft=draft, Final=[*final, ["B", "Ben", 1]]))
    assert "Which sheet should be read?" in text_of(page)
    page = post(client, page, sheet="Draft")
    page = post(client, page, sheet="Draft", column_A="student")
    post(client, post(client, page, sheet="Final", column_A="student"), version=4)
    assert table(campaign) == {("Ben", "B"): (1, None)}


def test_a_file_that_waits_shows_its_progress(campaign, chair, queued):
    client = signed_in(chair)
    page = upload(client, campaign, PAIRS)
    assert "Waiting for its turn" in text_of(page)
    tasks.process(campaign.uploads.get().pk)
    assert "What will change" in text_of(client.get(page.request["PATH_INFO"]))


def test_an_upload_exists_only_for_its_author(campaign, chair, juror):
    client = signed_in(juror)
    url = upload(client, campaign, PAIRS).request["PATH_INFO"]
    other = signed_in(chair)
    assert (other.get(url).status_code, other.post(url + "discard/").status_code) == (404, 404)
    listing = reverse("imports:upload", args=[campaign.pk])
    assert "file.csv" not in text_of(other.get(listing))
    assert "file.csv" in text_of(client.get(listing))
    client.post(url + "discard/")
    assert not campaign.uploads.exists()


def test_no_file_and_an_empty_file_are_named(campaign, chair):
    client = signed_in(chair)
    assert "Choose a file" in text_of(client.post(reverse("imports:upload", args=[campaign.pk])))
    assert "file is empty" in text_of(upload(client, campaign, ""))


def test_the_readers_messages_are_in_the_language_of_the_page(
    campaign, chair, settings, tmp_path, monkeypatch
):
    catalogue = polib.POFile()
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8"}
    catalogue.append(polib.POEntry(msgid=roster.TOO_MANY, msgstr="Plus de %(limit)s étudiants."))
    (tmp_path / "fr/LC_MESSAGES").mkdir(parents=True)
    catalogue.save_as_mofile(tmp_path / "fr/LC_MESSAGES/django.mo")
    settings.LOCALE_PATHS = [tmp_path]
    monkeypatch.setattr(limits, "MAX_STUDENTS", 1000)

    client = signed_in(chair)
    page = upload(client, campaign, "\n".join(["student", *map(str, range(1001))]))
    assert "more than 1,000 students" in text_of(page)
    french = client.get(page.request["PATH_INFO"], headers={"Accept-Language": "fr"})
    assert "Plus de 1 000 étudiants." in text_of(french)


def test_saving_with_an_unread_correction_reads_the_file_again_first(campaign, chair):
    client = signed_in(chair)
    page = post(client, upload(client, campaign, PAIRS), version=1, column_E="ignored")
    assert "You changed how the file is read" in text_of(page)
    assert not table(campaign)
    post(client, page, version=2, column_E="ignored")
    assert {value for _rank, value in table(campaign).values()} == {None}


def test_the_page_asks_why_values_override_scores(campaign, chair):
    campaign.scoring = "criteria"
    campaign.save()
    client = signed_in(chair)
    page = post(client, upload(client, campaign, PAIRS), version=1)
    assert "Say why these values override" in text_of(page)
    assert "The file is saved" in text_of(post(client, page, version=1, reason="Last year's"))

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from grants.sheets import MAX_BYTES
from jury.imports import services, tasks
from tests.jury.imports.uploading import PAIRS, table

pytestmark = pytest.mark.browser


def upload(page, text):
    file = {"name": "jury.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("Spreadsheet").set_input_files(file)
    page.get_by_role("button", name="Upload and preview").click()


def test_a_juror_answers_a_question_corrects_a_column_and_saves(visit, campaign, juror):
    page = visit(juror, reverse("imports:upload", args=[campaign.pk]), width=360)
    upload(page, "email,Graphs,Voting,Workshop\nana@uni.example,2,1,3")
    page.get_by_label("The students’ ranks").check()
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_role("row", name="Topics 3 0 0")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.get_by_label("Workshop").select_option(label="Not read")
    page.get_by_role("button", name="Read the file again").click()
    expect(page.get_by_role("row", name="Topics 2 0 0")).to_be_visible()
    page.get_by_role("button", name="Save to the campaign").click()
    expect(page.get_by_role("heading", name="The file is saved")).to_be_visible()
    assert table(campaign) == {
        ("ana@uni.example", "Voting"): (1, None),
        ("ana@uni.example", "Graphs"): (2, None),
    }


@pytest.mark.parametrize("scripts", [True, False])
def test_a_long_import_shows_progress_and_moves_on_by_itself(
    visit, campaign, chair, settings, monkeypatch, scripts
):
    monkeypatch.setattr(services, "SMALL", 0)
    settings.TASK_RUNNER = "tests.support.run_never"
    page = visit(chair, reverse("imports:upload", args=[campaign.pk]), java_script_enabled=scripts)
    upload(page, PAIRS)
    expect(page.get_by_role("progressbar", name="Waiting for its turn")).to_be_visible()
    tasks.process(campaign.uploads.get().pk)
    page.get_by_role("button", name="Save to the campaign").click()
    expect(page.get_by_role("heading", name="Saving jury.csv")).to_be_visible()
    tasks.process(campaign.uploads.get().pk)
    page.get_by_role("heading", name="The file is saved").wait_for()
    assert len(table(campaign)) == 4


def test_an_overlarge_file_is_refused_before_it_is_sent(visit, campaign, chair, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    page = visit(chair, reverse("imports:upload", args=[campaign.pk]))
    field = page.get_by_label("Spreadsheet")
    field.set_input_files(tmp_path / "huge.csv")
    page.get_by_role("button", name="Upload and preview").click()
    assert "limit of 50 MB" in field.evaluate("input => input.validationMessage")

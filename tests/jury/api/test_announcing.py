"""Lists, mails and letters."""

import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from grants.mail.models import Mail
from jury.results import tasks
from tests import factories, runs
from tests.api import Api, problems
from tests.funding import make_fund
from tests.jury.api import world


def words_of(pdf):
    return " ".join(" ".join(p.extract_text() for p in PdfReader(io.BytesIO(pdf)).pages).split())


def test_the_lists_are_previewed_published_and_taken_down(api, campaign, client):
    choices = {"by": "name", "note": "Met on 3 June"}
    assert problems(api.post("publications/preview/", choices, 409)) == [("not-launched", None)]
    named, _ids = world.build(campaign)
    runs.reply(named["Ana"])
    main = [(row["name"], row["accepted"]) for row in api.list("results/main/")]
    assert main == [("Ana", True), ("Ben", False)]
    preview = api.post("publications/preview/", choices)
    assert preview["lists"][0]["labels"] == ["Ana", "Ben"]
    printed = api.send("post", "publications/preview/pdf/", choices)
    assert "Met on 3 June" in words_of(printed.content)
    assert problems(api.post("publications/", choices | {"seen": "0"}, 409)) == [("stale", None)]
    assert api.list("publications/") == []

    made = api.post("publications/", choices | {"seen": preview["digest"]}, 201)
    assert made["lists"] == preview["lists"]
    assert api.post("publications/", choices, 201) == made == api.get("publications/1/")
    assert "Met on 3 June" in words_of(api.pdf("publications/1/pdf/"))
    assert client.get(f"/calls/{campaign.pk}/lists/").status_code == 200
    api.delete("publications/1/")
    assert client.get(f"/calls/{campaign.pk}/lists/").status_code == 404


def test_a_mail_goes_once_to_the_students_of_a_list(api, campaign):
    named, _ids = world.build(campaign)
    mail = {"subject": "Patience", "text": "Offers go on.", "show": "waiting"}
    assert problems(api.post("circulars/", mail | {"show": "wating"}, 400))[0][1] == "show"
    preview = api.post("circulars/preview/", mail)
    assert (preview["mails"], preview["without_address"]) == (2, 0)
    seen = {"seen": preview["digest"]}
    assert problems(api.post("circulars/", mail | seen | {"q": "Dan"}, 409)) == [("stale", None)]
    assert [api.post("circulars/", body)["mails"] for body in (mail | seen, mail)] == [2, 0]
    sent = Mail.objects.filter(subject="Patience")
    assert {each.recipient for each in sent} == {named["Cleo"].user, named["Dan"].user}


def test_a_bounce_is_recorded_for_the_address_that_failed(api, campaign):
    named, ids = world.build(campaign)
    mail = Mail.objects.filter(pk=named["Ana"].offers.get().mail_id)
    mail.update(status=Mail.Status.SENT)
    path = f"offers/{ids['offer_id']}/bounce/"
    assert problems(api.post(path, {"email": "old@uni.example"}, 409)) == [("stale", None)]
    api.post(path, {"email": named["Ana"].email}, 204)
    assert mail.get().status == Mail.Status.BOUNCED
    api.post("mail/retry/", status=204)
    assert mail.get().status != Mail.Status.BOUNCED


def test_a_supervisor_is_invited_again(api, campaign):
    sam = factories.make_supervisor(campaign, "Sam")
    api.post(f"supervisors/{sam.pk}/invite/", status=204)
    assert sam.user.mails.count() == 1


def test_the_letter_is_set_up_a_part_at_a_time(api, campaign):
    fund = make_fund(campaign, "School", campaign.grants)
    path = f"letter/funds/{fund.pk}/"
    assert problems(api.put(path, {"amount": "2300"}, 409)) == [("refused", "currency")]
    refusal = api.patch("letter/", {"wording_en": "You get {amount}."}, 409)
    assert problems(refusal) == [("placeholder", "wording_en")]
    api.patch("letter/", {"currency": "EUR"})
    terms = api.put(path, {"amount": "2300"})
    image = io.BytesIO()
    Image.new("RGB", (9, 3)).save(image, "PNG")
    api.send_file("letter/logo/", SimpleUploadedFile("logo.png", image.getvalue()))
    letter = api.patch("letter/", {"wording_en": "You get {amount}."})
    assert (letter["currency"], letter["has_logo"], letter["funds"]) == ("EUR", True, [terms])
    assert "You get 2,300" in words_of(api.pdf("letter/specimen/?language=en"))
    api.delete("letter/logo/")
    assert api.get("letter/") == letter | {"has_logo": False}


def test_a_letter_comes_after_the_close(api, campaign):
    named, ids = world.build(campaign)
    ana, student = Api(named["Ana"].user, campaign.pk), f"students/{ids['student_id']}/"
    assert problems(ana.get(student + "letter/", 409)) == [("no-award", None)]
    runs.finish(campaign)
    tasks.sweep()
    api.put(student + "name/", {"name": "Ana \ue000 Lee"})
    assert problems(ana.get(student + "letter/", 409)) == [("held", None)]
    (held,) = api.list("letter/held/")
    assert (held["student"], held["characters"]) == (ids["student_id"], "\ue000")
    api.post("letter/release/", {"characters": held["characters"]}, 204)
    assert "Lee" in words_of(ana.pdf(student + "letter/"))
    Api(named["Ben"].user, campaign.pk).get(student + "letter/", 404)

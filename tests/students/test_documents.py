from functools import partial

import pytest
from django.core.exceptions import ValidationError

from students import services
from students.documents import MOST_BYTES, MOST_DOCUMENTS, pdf_name
from students.models import Document, Student
from tests.factories import chair_of, make_campaign, make_student, make_supervisor, make_user
from tests.students.applying import PDF, attach, open_call, upload, url
from tests.support import at_once, mails_to, signed_in, text_of


@pytest.fixture
def ana(campaign):
    open_call(campaign)
    return make_student(campaign, "Ana")


def send_file(student, file):
    page = url("applications:application", student.campaign)
    return signed_in(student.user).post(page, {"file": file}, follow=True)


def test_a_document_comes_back_as_it_was_sent_and_is_stored_once(campaign, ana):
    for _ in range(2):
        assert "Šťastná.pdf" in text_of(send_file(ana, upload("Šťastná.PDF")))
    got = signed_in(ana.user).get(url("applications:document", campaign, Document.objects.get()))
    assert (got.content, got["Content-Type"]) == (PDF, "application/pdf")
    assert got["Content-Disposition"].startswith("attachment")


@pytest.mark.parametrize(
    ("content", "said"),
    [(b"<html>Hello</html>", "not a PDF"), (PDF[:30], "cut short"), (b"", "file is empty")],
)
def test_what_is_not_a_whole_pdf_is_refused(ana, content, said):
    assert said in text_of(send_file(ana, upload(content=content)))
    assert not Document.objects.exists()


def test_the_size_limit_is_exact_and_a_larger_file_is_not_read(ana):
    large = upload(content=PDF.ljust(MOST_BYTES + 1))
    with pytest.raises(ValidationError, match="larger than 10 MB"):
        services.add_document(ana.user, ana, file=large)
    assert large.tell() == 0
    send_file(ana, upload(content=PDF.ljust(MOST_BYTES)))
    assert ana.attachments().get().size == MOST_BYTES


def test_uploads_at_once_do_not_pass_the_count_limit(ana):
    def add(name):
        return services.add_document(ana.user, Student.objects.get(), file=upload(name))

    results = at_once(*(partial(add, f"{n}.pdf") for n in range(MOST_DOCUMENTS + 2)))
    assert [r.code for r in results if isinstance(r, Exception)] == ["too-many-documents"] * 2
    assert ana.documents.count() == MOST_DOCUMENTS


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("cv.html", "cv.html.pdf"),
        ("a\r\nb\0/c.pdf", "a b c.pdf"),
        (".pdf", "document.pdf"),
        ("x" * 300, "x" * 150 + ".pdf"),
    ],
)
def test_a_name_is_plain_and_ends_in_pdf(given, kept):
    assert pdf_name(given) == kept


def test_the_latest_receipt_lists_the_documents_as_they_are(campaign, ana):
    services.send_application(ana.user, ana, ranks={campaign.topics.create(title="Ants").pk: 1})
    send_file(ana, upload())
    signed_in(ana.user).post(url("applications:remove-document", campaign, ana.documents.get()))
    assert ["cv.pdf" in receipt.body for receipt in mails_to(ana.user)] == [False, True, False]
    assert not ana.documents.exists()


def test_a_document_is_served_only_to_those_who_may_read_it(client, campaign, chair, juror, ana):
    hers, other = make_supervisor(campaign, "Hers"), make_supervisor(campaign, "Other")
    bob = make_student(campaign, "Bob")
    for title, student, supervisor in [("A", ana, hers), ("B", ana, hers), ("C", bob, other)]:
        topic = campaign.topics.create(title=title, supervisor=supervisor)
        student.candidacies.create(topic=topic, rank=1)
    document = attach(ana)
    page = url("applications:document", campaign, document)
    for reader in (ana.user, chair, juror, hers.user):
        assert signed_in(reader).get(page).content == PDF
    elsewhere = make_campaign()
    for outsider in (bob.user, other.user, chair_of(elsewhere), make_user()):
        assert signed_in(outsider).get(page).status_code == 404
    by_own_campaign = url("applications:document", elsewhere, document)
    assert signed_in(chair_of(elsewhere)).get(by_own_campaign).status_code == 404
    assert client.get(page).url.startswith("/sign-in/")
    removal = url("applications:remove-document", campaign, document)
    assert signed_in(bob.user).post(removal).status_code == 404
    ana.candidacies.all().delete()
    assert signed_in(hers.user).get(page).status_code == 404

"""Every mail greets its reader and says who sends it."""

from django.core import mail
from django.urls import reverse

from grants.mail import outbox
from grants.mail.models import Mail
from tests import runs
from tests.factories import add_pairs, make_supervisor, make_user
from tests.support import link_in, mails_to, signed_in

LINK = "accounts/mail/link.txt"


def test_an_offer_says_to_whom_from_whom_and_how_to_check_it(campaign, chair):
    campaign.institution = "University of Nowhere"
    campaign.save()
    ana = add_pairs(campaign, "Ana Tides 1 9")["Ana"]
    runs.launch(campaign)
    (offer,) = mails_to(ana.user)
    assert offer.body.startswith("Dear Ana,\n\nYou applied to Doctoral grants (University of")
    assert "open 127.0.0.1:8000 yourself" in offer.body
    assert "Kind regards,\nUniversity of Nowhere\nDoctoral grants\n" in offer.body
    assert offer.body.endswith(f"Questions? Write to {chair.email}\n")
    assert link_in(offer).startswith("/sign-in/link/")


def test_without_a_name_or_an_institution(campaign, chair):
    outbox.send(make_user(), LINK, campaign=campaign)
    outbox.send(chair, LINK)
    of_campaign, of_site = (message.body for message in mail.outbox)
    assert of_campaign.startswith("Hello,\n\nSomeone asked")
    assert "Kind regards,\nThe jury\nDoctoral grants\n" in of_campaign
    assert of_site.startswith("Dear Chair,")
    assert of_site.endswith("Kind regards,\nPhD Grants (127.0.0.1)\n")


def test_a_supervisor_is_greeted_as_the_campaign_knows_them(campaign):
    supervisor = make_supervisor(campaign, "Dr Voss\nBcc: x", user=make_user())
    outbox.send(supervisor.user, LINK, campaign=campaign)
    assert mail.outbox[0].body.startswith("Dear Dr Voss Bcc: x,\n\n")


def test_a_mail_stored_by_an_earlier_release_leaves_as_it_was_written(db):
    outbox.post([Mail(recipient=make_user("Ana"), subject="Old", body="Ici :", path="/")])
    assert mail.outbox[0].body.startswith("Ici :\nhttp")


def test_a_juror_is_written_to_in_the_language_that_they_read_the_site_in(campaign, juror):
    def subject():
        juror.refresh_from_db()
        outbox.send(juror, LINK, campaign=campaign)
        return mail.outbox[-1].subject

    assert subject().startswith("Your link")
    signed_in(juror).get("/", headers={"Accept-Language": "fr-CA,fr;q=0.9"})
    assert subject().startswith("Votre lien")
    signed_in(juror).post("/account/", {"name": "Juror", "language": "en"})
    signed_in(juror).get("/", headers={"Accept-Language": "fr"})
    assert subject().startswith("Your link")


def test_the_chair_chooses_the_language_of_an_invitation(campaign, chair):
    form = {"email": "luc@uni.example", "role": "juror", "language": "fr"}
    signed_in(chair).post(reverse("campaign-members", args=[campaign.pk]), form)
    assert Mail.objects.get().language == "fr"
    assert "invited" not in mail.outbox[0].body

import io
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from grants.campaigns.models import Action
from jury.letters.models import Letter
from jury.privacy import erasure
from jury.results import documents, services
from tests.factories import add_pairs, make_supervisor
from tests.funding import make_fund, make_group
from tests.pdfs import shaped_text
from tests.runs import TABLE, accept_all, launch
from tests.support import mails_to, signed_in, text_of

TERMS = {
    "address": "1 Quay Street\r\nPortsea",
    "prefix": "DS-27",
    "amount": "2200.50",
    "currency": "EUR",
    "period": "month",
    "months": "36",
    "starts_on": "2027-10-01",
    "signatory": "Odile Marchand",
    "signatory_title": "Director",
}
UNKNOWN = "\U00013000"  # a hieroglyph


def picture(size=(40, 20), kind="PNG", mode="RGB"):
    out = io.BytesIO()
    Image.new(mode, size).save(out, kind)
    return out.getvalue()


def send(chair, campaign, logo=None, **fields):
    files = {"new_logo": SimpleUploadedFile("logo.png", logo)} if logo else {}
    address = reverse("letters:edit", args=[campaign.pk])
    return signed_in(chair).post(address, TERMS | fields | files)


@pytest.fixture
def named(campaign):
    campaign.institution, campaign.conditions = "Portsea University", "Obtain the degree."
    campaign.save()
    named = add_pairs(campaign, TABLE)
    make_supervisor(campaign, "Dr Voss").topics.add(named["Algae"])
    return named


def award(campaign, chair):
    launch(campaign)
    accept_all(campaign)
    services.close(chair, campaign)


def download(student):
    address = reverse("results:letter", args=[student.campaign_id])
    return signed_in(student.user).get(address, follow=True)


def test_the_letter_has_all_that_an_office_asks_for(campaign, chair, named):
    wording = "{Institution} funds {name} from {start}.\r\n\r\nAsk {supervisor}: #panic() 5%s"
    assert send(chair, campaign, picture(), wording_en=wording).status_code == 302
    award(campaign, chair)
    content = download(named["Ana"]).content
    for expected in [
        "Portsea University 1 Quay Street Portsea",
        f"Our reference: DS-27/{named['Ana'].offers.get().pk:04}",
        "Portsea University funds Ana from 1 October 2027.",
        "Amount 2,200.50 EUR a month",
        "Duration 36 months",
        "Conditions Obtain the degree.",
        "Ask Dr Voss: #panic() 5%s",
        "Odile Marchand Director",
    ]:
        assert expected in shaped_text(content, "-layout")
    (page,) = PdfReader(io.BytesIO(content)).pages
    assert [logo.image.size for logo in page.images] == [(40, 20)]
    assert campaign.entries.filter(action=Action.LETTER_SAVED).count() == 1


def test_a_preview_shows_what_was_typed_and_saves_nothing(campaign, chair):
    text = shaped_text(send(chair, campaign, preview="en", wording_en="For {duration}.").content)
    assert "Specimen" in text
    assert "For 36 months." in text
    assert not Letter.objects.exists()


def test_the_standard_wording_is_not_stored_as_the_chairs(campaign, chair):
    form = signed_in(chair).get(reverse("letters:edit", args=[campaign.pk])).context["form"]
    send(chair, campaign, wording_en=form["wording_en"].value().replace("\n", "\r\n"))
    assert Letter.objects.get().wording_en == ""


@pytest.mark.parametrize(
    ("sent", "problem"),
    [
        ({"wording_en": "Dear {nom}"}, "{nom} is not a placeholder. You can use: {name}, "),
        ({"wording_fr": "{name.__class__}"}, "is not a placeholder"),
        ({"wording_en": "Dear {name"}, "has no partner"),
        ({"wording_en": "{amount}", "amount": ""}, "{amount} would be empty"),
        ({"currency": ""}, "Give the currency"),
        ({"logo": b"<svg/>"}, "not a PNG or JPEG"),
        ({"logo": picture((300, 300))[:60]}, "not a PNG or JPEG"),
        ({"logo": picture((5000, 5000), mode="1")}, "at most 2 MB and 16 million pixels"),
        ({"logo": picture() + bytes(2 * 1024**2)}, "at most 2 MB"),
    ],
    ids=range(9),
)
def test_bad_input_is_named_and_nothing_typed_is_lost(campaign, chair, sent, problem):
    response = send(chair, campaign, **sent)
    assert problem in text_of(response)
    assert 'value="Odile Marchand"' in response.text
    assert not Letter.objects.exists()


def test_a_logo_is_scaled_kept_and_removed(campaign, chair):
    send(chair, campaign, picture((1800, 600), "JPEG", "CMYK"))
    send(chair, campaign, amount="1900")
    letter = Letter.objects.get()
    assert (Image.open(io.BytesIO(letter.logo)).size, letter.amount) == ((900, 300), Decimal(1900))
    send(chair, campaign, drop_logo="on")
    assert Letter.objects.get().logo is None


def test_a_letter_with_an_unprintable_name_waits_for_the_chair(campaign, chair, named):
    ana, results = named["Ana"], reverse("results:home", args=[campaign.pk])
    ana.name = f"Ana {UNKNOWN}"
    ana.save()
    launch(campaign)
    accept_all(campaign)
    assert "U+13000 EGYPTIAN HIEROGLYPH" in text_of(signed_in(chair).get(results))
    services.close(chair, campaign)
    assert "letters are held back" in mails_to(chair)[-1].subject
    assert "its letter is held back" in text_of(download(ana))
    assert download(named["Ben"])["Content-Type"] == "application/pdf"

    signed_in(chair).post(reverse("letters:name", args=[campaign.pk, ana.pk]), {"name": "Ana Ra"})
    assert "Dear Ana Ra," in shaped_text(download(ana).content)
    assert "HIEROGLYPH" not in text_of(signed_in(chair).get(results))


def test_the_chair_can_release_a_letter_as_it_is(campaign, chair, named):
    campaign.topics.filter(title="Algae").update(title=f"Algae {UNKNOWN}")
    award(campaign, chair)
    assert "held back" in text_of(download(named["Ana"]))
    signed_in(chair).post(reverse("letters:release", args=[campaign.pk]), {"characters": UNKNOWN})
    assert "Algae [U+13000]" in shaped_text(documents.award_letter(chair, named["Ana"]))


def test_erasing_the_signatory_takes_their_name_off_the_letter(campaign, chair, juror, admin):
    juror.name = "Odile Marchand"
    juror.save()
    send(chair, campaign, wording_en="Write to Odile Marchand.")
    erasure.erase(admin, juror)
    letter = Letter.objects.get()
    assert "Marchand" not in letter.signatory + letter.wording_en


def test_a_letter_names_the_fund_that_pays_and_its_own_terms(campaign, chair, named):
    make_fund(campaign, "School", 1)
    region = make_fund(campaign, "Region", 1, make_group(campaign, "Coast", named["Algae"]))
    send(chair, campaign, **{f"amount_{region.pk}": "2500"})
    award(campaign, chair)
    ana, ben = (shaped_text(download(named[name]).content, "-layout") for name in ("Ana", "Ben"))
    assert "Paid by Region Amount 2,500 EUR a month Duration 36 months" in ana
    assert "Paid by School Amount 2,200.50 EUR a month" in ben

"""One rule for addresses, whichever way they come in."""

import pytest
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.urls import reverse

from grants import addresses
from grants.accounts.models import User
from grants.campaigns.models import Campaign
from grants.mail.messages import message_to
from grants.sheets import text
from grants.sheets.notes import BadCell
from grants.sso.person import Person
from grants.sso.services import account_of
from jury.api.tokens.services import create_token
from tests.factories import make_juror
from tests.jury.imports.uploading import problems, start
from tests.support import signed_in

GOOD = [
    "ana@uni.example",
    "O'Brien+phd@Mail.Uni.example",
    "a_b-c@xn--universit-i4a.example",
    "ana@université.example",
    "root@localhost",
    "ana@[192.0.2.1]",
]
BAD = [
    "zoé.martin@uni.example",
    "o’brien@uni.example",
    "a..b@uni.example",
    ".ana@uni.example",
    "ana.@uni.example",
    "ana@uni_1.example",
    "ana@-uni.example",
    "ana@uni.123",
    "ana@uni",
    "ıvy@uni.example",
    "ana@straße.example",
    "=?utf-8?q?ben?=@uni.example",
]


@pytest.mark.parametrize("address", GOOD)
def test_a_good_address_passes_everywhere_and_leaves_as_it_is(address):
    validate_email(address)
    assert text.address(address) == address.lower()
    mailbox, domain = address.split("@")
    sent = message_to(address, "", "").message()["To"]
    assert sent == f"{mailbox}@{domain.encode('idna').decode()}"


@pytest.mark.parametrize("address", [*BAD, "a" * 250 + "@uni.example", "a@b.example\n", "@", "a@"])
def test_a_bad_one_does_not(address):
    assert not addresses.is_valid(address)


def test_every_way_in_refuses_the_bad_ones(campaign, chair, client):
    pages, before = signed_in(chair), User.objects.count()
    token = {"Authorization": f"Bearer {create_token(chair, name='Test')}"}
    for address in BAD:
        with pytest.raises(BadCell):
            text.address(address)
        for page in ("preparation:new-student", "campaign-members"):
            form = {"name": "Zoé", "email": address, "role": "juror"}
            response = pages.post(reverse(page, args=[campaign.pk]), form)
            assert "email" in response.context["form"].errors, (page, address)
        students = reverse("api:students", args=[campaign.pk])
        response = client.post(students, {"email": address}, "application/json", headers=token)
        assert response.status_code == 400, address
        with pytest.raises(ValidationError, match="contact"):
            Campaign(name="Call", grants=1, contact=address).full_clean()
    assert User.objects.count() == before


@pytest.mark.parametrize("heading", ["email", "student"])
@pytest.mark.parametrize("address", BAD[:3])
def test_an_import_names_the_cell(campaign, chair, heading, address):
    table = f"{heading},topic,rank\nana@uni.example,Tides,1\n{address},Tides,1\n"
    ((row, _column, problem),) = problems(start(chair, campaign, table))
    assert (row, problem) == (3, f"“{address}” is not an e-mail address.")


def test_a_sign_on_address_is_not_folded_into_someone_elses(campaign):
    User.objects.filter(pk=make_juror(campaign).pk).update(email="kim@uni.example")
    with pytest.raises(ValidationError):
        account_of(Person("issuer", "1", "\N{KELVIN SIGN}im@uni.example"))
    assert account_of(Person("issuer", "1", "Kim@uni.example")).email == "kim@uni.example"

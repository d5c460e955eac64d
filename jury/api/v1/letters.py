"""The award letter: how it is set up, and each student's."""

from typing import Any

from django.core.files import File
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import translation
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from grants.campaigns.access import locked
from grants.site.http import download
from jury.api.endpoints import CHAIR, FILE, STUDENT, Endpoint, StudentEndpoint, operation
from jury.api.fields import LANGUAGES, ModelShape, Shape
from jury.api.v1.applying import NameSerializer
from jury.letters import logos, services, wording
from jury.letters.doubts import doubts_of
from jury.letters.models import FundTerms, Letter
from jury.letters.setting import specimen
from jury.results import documents
from students.funding.models import Fund
from students.models import Student


class FundTermsSerializer(ModelShape):
    """Null where the fund pays what the letter says."""

    fund = serializers.IntegerField(source="fund_id", read_only=True)

    class Meta:
        model = FundTerms
        fields = ["fund", "amount", "months"]


class LetterSerializer(ModelShape):
    """What all the award letters share. Whatever is empty is left out."""

    has_logo = serializers.SerializerMethodField()
    funds = serializers.SerializerMethodField()

    class Meta:
        model = Letter
        fields = [*(name for name in services.CHAIRS if name != "logo"), "has_logo", "funds"]
        extra_kwargs = {
            name: {"help_text": f"Empty for the standard one. It may hold {wording.listed()}."}
            for name in ("wording_en", "wording_fr")
        }

    def get_has_logo(self, letter: Letter) -> bool:
        return bool(letter.logo)

    @extend_schema_field(FundTermsSerializer(many=True))
    def get_funds(self, letter: Letter) -> Any:
        return FundTermsSerializer(FundTerms.of(letter.campaign), many=True).data


class LogoSerializer(Shape):
    file = serializers.FileField(help_text=f"PNG or JPEG, of at most {logos.MOST_MEGABYTES} MB.")


class SpecimenFilter(Shape):
    language = serializers.ChoiceField(
        LANGUAGES, required=False, help_text="By default, the campaign’s."
    )


class UnprintableSerializer(Shape):
    """A text with characters that no font has. It holds back each letter in which it stands."""

    text = serializers.CharField()
    characters = serializers.CharField()
    student = serializers.IntegerField(allow_null=True, help_text="If the text is their name.")


class CharactersSerializer(Shape):
    characters = serializers.CharField(max_length=2000, trim_whitespace=False)


class LetterEndpoint(Endpoint):
    def save(self, **fields: Any) -> Letter:
        with locked(self.campaign):  # what is kept must not undo someone else's edit
            letter = Letter.of(self.campaign)
            for name, value in fields.items():
                setattr(letter, name, value)
            services.save_letter(self.user, letter, FundTerms.of(self.campaign))
        return letter


class TheLetter(LetterEndpoint):
    @operation("Read the letter", CHAIR, gives=LetterSerializer)
    def get(self) -> Letter:
        return Letter.of(self.campaign)

    @operation("Edit the letter", CHAIR, takes=LetterSerializer, gives=LetterSerializer)
    def patch(self, **fields: Any) -> Letter:
        """It changes the letters of a closed run too."""
        return self.save(**fields)


class Logo(LetterEndpoint):
    parser_classes = [MultiPartParser]

    @operation("Upload the logo", CHAIR, takes=LogoSerializer, gives=LetterSerializer)
    def post(self, file: "File[bytes]") -> Letter:
        return self.save(logo=logos.read_logo(file))

    @operation("Remove the logo", CHAIR)
    def delete(self) -> None:
        self.save(logo=None)


class TermsOfAFund(Endpoint):
    def find(self, fund_id: int) -> Fund:
        return get_object_or_404(self.campaign.funds, pk=fund_id)

    @operation("Set what a fund pays", CHAIR, takes=FundTermsSerializer, gives=FundTermsSerializer)
    def put(self, fund: Fund, **fields: Any) -> FundTerms:
        own = FundTerms(fund=fund, **fields)
        with locked(self.campaign):
            others = [row for row in FundTerms.of(self.campaign) if row.fund != fund]
            services.save_letter(self.user, Letter.of(self.campaign), [own, *others])
        return own


class Specimen(Endpoint):
    @operation(
        "Download a specimen", CHAIR, query=SpecimenFilter, gives=FILE, media="application/pdf"
    )
    def get(self, language: str = "") -> HttpResponse:
        """The letter as it is saved, to nobody."""
        with translation.override(language or self.campaign.language):
            made = specimen(Letter.of(self.campaign), FundTerms.of(self.campaign))
        return download(made, "specimen.pdf")


class Held(Endpoint):
    @operation("List what holds letters back", CHAIR, gives=UnprintableSerializer, paged=True)
    def get(self) -> list[dict[str, object]]:
        """Correct the text, or release its characters."""
        return [
            {"text": text, "characters": "".join(sorted(signs)), "student": student and student.pk}
            for text, signs, student in self.page(doubts_of(Letter.of(self.campaign)))
        ]


class Releasing(Endpoint):
    @operation("Release letters", CHAIR, takes=CharactersSerializer)
    def post(self, characters: str) -> None:
        """These characters are then printed as their numbers, and hold no letter back."""
        services.tolerate(self.user, self.campaign, set(characters))


class Name(StudentEndpoint):
    @operation("Correct a name", CHAIR, takes=NameSerializer, gives=NameSerializer)
    def put(self, student: Student, name: str) -> Student:
        """Even after the launch. The letter and the minutes then have this spelling."""
        services.correct_name(self.user, student, name=name)
        return student


class AwardLetter(StudentEndpoint):
    @operation("Download an award letter", (*CHAIR, *STUDENT), gives=FILE, media="application/pdf")
    def get(self, student: Student) -> HttpResponse:
        """In the student’s language. Refused with the code `no-award`, or `held`."""
        return download(documents.award_letter(self.user, student), "award.pdf")

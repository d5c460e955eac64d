"""The lists that the chair makes public."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from grants.site.database.moments import one_moment
from grants.site.http import download
from jury.api.endpoints import CHAIR, FILE, Endpoint, operation
from jury.api.fields import Moment, Shape, Text
from jury.publications import editions, services
from jury.publications.document import pdf_of
from jury.publications.doubts import doubts_of
from jury.publications.models import Publication
from jury.results.selectors import launched_run


class PublicationChoicesSerializer(Shape):
    by = serializers.ChoiceField(Publication.By.values, help_text="How students are shown.")
    note = Text(
        max_length=2000, default="", allow_blank=True, help_text="It stands above the lists."
    )
    longest = serializers.IntegerField(
        min_value=1,
        max_value=100_000,
        default=None,
        allow_null=True,
        help_text="How many to show on a reserve list. Null for all.",
    )


class PublishingSerializer(PublicationChoicesSerializer):
    seen = serializers.CharField(
        required=False,
        help_text="A preview’s `digest`. If the lists have changed since, nothing is published.",
    )


class PublicListSerializer(Shape):
    main = serializers.BooleanField(source="is_main", help_text="Or else a reserve list.")
    fund = serializers.CharField(help_text="Its name; empty where there is one list for all.")
    labels = serializers.ListField(child=serializers.CharField(), help_text="Names or numbers.")
    cut = serializers.BooleanField(source="is_cut", help_text="Others wait, further down.")


class PublicationSerializer(Shape):
    edition = serializers.IntegerField(help_text="1 for the campaign’s first.")
    by = serializers.ChoiceField(Publication.By.values)
    note = serializers.CharField()
    exact = serializers.BooleanField(source="is_exact", help_text="Offers follow the order.")
    published_at = Moment()
    taken_down_at = Moment(allow_null=True)


class EditionSerializer(PublicationSerializer):
    lists = PublicListSerializer(source="sections", many=True)


class PublicationPreviewSerializer(Shape):
    digest = serializers.CharField()
    lists = PublicListSerializer(many=True)
    nameless = serializers.IntegerField(help_text="Students who have no name to be shown by.")
    unprintable = serializers.ListField(
        child=serializers.CharField(), help_text="Characters that the PDF has no font for."
    )
    untold = serializers.IntegerField(
        help_text="Students who are out and not told so yet. They would learn it from the lists."
    )


class Publications(Endpoint):
    @operation("List publications", CHAIR, gives=PublicationSerializer, paged=True)
    def get(self) -> list[Publication]:
        """The latest first."""
        return self.page(self.campaign.publications.all())

    @operation(
        "Publish the lists", CHAIR, takes=PublishingSerializer, gives=EditionSerializer, status=201
    )
    def post(self, **choices: Any) -> Publication:
        """Anyone can then read them at `/calls/ID/lists/`. Safe to send twice in a day."""
        return services.publish(self.user, self.campaign, **choices)


class PreviewEndpoint(Endpoint):
    def draft(self, **choices: Any) -> editions.Edition:
        lists = editions.public_lists(launched_run(self.campaign))
        return editions.draft(self.campaign, lists, **choices)


class Preview(PreviewEndpoint):
    @operation(
        "Preview the lists",
        CHAIR,
        takes=PublicationChoicesSerializer,
        gives=PublicationPreviewSerializer,
    )
    def post(self, **choices: Any) -> dict[str, object]:
        """Nothing is stored."""
        with one_moment():
            edition = self.draft(**choices)
            doubts = doubts_of(self.campaign, edition)
        return {"digest": edition.digest(), "lists": edition.sections, **doubts}


class PrintedPreview(PreviewEndpoint):
    @operation(
        "Preview the printed lists",
        CHAIR,
        takes=PublicationChoicesSerializer,
        gives=FILE,
        media="application/pdf",
    )
    def post(self, **choices: Any) -> HttpResponse:
        """Nothing is stored."""
        with one_moment():
            return download(pdf_of(self.draft(**choices)), "lists-preview.pdf")


class PublicationEndpoint(Endpoint):
    def find(self, edition: int) -> Publication:
        return get_object_or_404(self.campaign.publications, edition=edition)


class OnePublication(PublicationEndpoint):
    @operation("Read a publication", CHAIR, gives=EditionSerializer)
    def get(self, publication: Publication) -> Publication:
        return publication

    @operation("Take down a publication", CHAIR)
    def delete(self, publication: Publication) -> None:
        """It is no longer public. You can still read it."""
        services.take_down(self.user, publication)


class Printed(PublicationEndpoint):
    @operation("Download a publication", CHAIR, gives=FILE, media="application/pdf")
    def get(self, publication: Publication) -> HttpResponse:
        return download(pdf_of(editions.stored(publication)), f"lists-{publication.edition}.pdf")

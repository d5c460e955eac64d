from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.translation import gettext as _
from rest_framework import serializers

from grants.campaigns.access import JURY
from grants.site.http import download
from jury.api.endpoints import CHAIR, FILE, Endpoint, operation
from jury.api.fields import Shape
from jury.results import printouts
from jury.results.printouts import Kind, Progress, State


class PrintoutSerializer(Shape):
    state = serializers.ChoiceField(
        [state.value for state in State],
        help_text="`stale` once the campaign or a name has changed: ask again.",
    )
    done = serializers.IntegerField()
    total = serializers.IntegerField(help_text="The number of PDFs.")


class MinutesPrintout(Endpoint):
    @operation("Follow the preparing of the minutes", JURY, gives=PrintoutSerializer)
    def get(self) -> Progress:
        return printouts.progress_of(self.user, self.campaign, Kind.MINUTES)

    @operation("Have the minutes prepared", JURY, gives=PrintoutSerializer, status=202)
    def post(self) -> Progress:
        """Those of a small campaign are ready at once. To ask twice changes nothing."""
        return printouts.ask(self.user, self.campaign, Kind.MINUTES)


class LettersPrintout(Endpoint):
    @operation("Follow the preparing of all letters", CHAIR, gives=PrintoutSerializer)
    def get(self) -> Progress:
        return printouts.progress_of(self.user, self.campaign, Kind.LETTERS)

    @operation("Have all letters prepared", CHAIR, gives=PrintoutSerializer, status=202)
    def post(self) -> Progress:
        """Those of a small campaign are ready at once. To ask twice changes nothing."""
        return printouts.ask(self.user, self.campaign, Kind.LETTERS)


class MinutesFile(Endpoint):
    @operation("Download the prepared minutes", JURY, gives=FILE, media="application/pdf")
    def get(self) -> HttpResponse:
        """A PDF. Until it is prepared, the code is `not-ready`."""
        return _file(self, Kind.MINUTES)


class LettersFile(Endpoint):
    @operation("Download all letters", CHAIR, gives=FILE, media="application/zip")
    def get(self) -> HttpResponse:
        """A ZIP of PDFs. Until it is prepared, the code is `not-ready`."""
        return _file(self, Kind.LETTERS)


def _file(view: Endpoint, kind: Kind) -> HttpResponse:
    content = printouts.file_of(view.user, view.campaign, kind)
    if content is None:
        raise ValidationError(_("This file is not ready: have it prepared."), code="not-ready")
    return download(content, printouts.FILE_NAMES[kind])

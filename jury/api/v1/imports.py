from typing import Any

from django.core.files import File
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from grants import sheets
from grants.campaigns.access import JURY
from jury.api.endpoints import Endpoint, operation
from jury.api.fields import Moment, Reason, Shape
from jury.imports import services
from jury.imports.models import Upload
from jury.imports.options import LAST_ROW, QUESTIONS
from jury.imports.selectors import KINDS, preview_of, uploads_of


def answer_to(question: str) -> serializers.ChoiceField:
    text, answers = QUESTIONS[question]
    return serializers.ChoiceField(list(answers), required=False, help_text=text)


class FileSerializer(Shape):
    file = serializers.FileField(help_text="CSV, TSV, XLSX, XLS or ODS.")


class OptionsSerializer(Shape):
    """Corrections to how a file is read, and answers to the questions that it raises."""

    sheet = serializers.CharField(max_length=200, required=False, trim_whitespace=False)
    encoding = serializers.ChoiceField(sheets.ENCODINGS, required=False)
    header_row = serializers.IntegerField(
        min_value=0, max_value=LAST_ROW, required=False, help_text="0 if the file has no header."
    )
    columns = serializers.DictField(
        child=serializers.ChoiceField([role.value for role in sheets.Role]),
        required=False,
        help_text="What a column holds, by its letter.",
    )
    cells = answer_to("cells")
    unknown_topics = answer_to("unknown_topics")
    partial_lists = answer_to("partial_lists")
    unranked = answer_to("unranked")


class NoteSerializer(Shape):
    text = serializers.CharField()
    sheet = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(help_text="Its letter.")
    option = serializers.CharField(help_text="The option that can settle the matter, if any.")


class TallySerializer(Shape):
    kind = serializers.ChoiceField(list(KINDS))
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class PreviewSerializer(Shape):
    problems = NoteSerializer(many=True, help_text="With any, the file cannot be saved.")
    remarks = NoteSerializer(many=True)
    changes = TallySerializer(many=True)
    removed = serializers.IntegerField(help_text="How many candidacies saving removes.")
    overrides = serializers.BooleanField(help_text="Values replace scores: saving needs a reason.")
    overtaken = serializers.BooleanField(help_text="Not saved, because the campaign had changed.")


class ImportSerializer(Shape):
    """A file on its way into a campaign. Only its author sees it."""

    id = serializers.IntegerField()
    name = serializers.CharField()
    status = serializers.ChoiceField(
        Upload.Status.values, help_text="While it is `reading` or `saving`, ask again."
    )
    version = serializers.IntegerField(help_text="Of the preview.")
    expires_at = Moment()
    preview = serializers.SerializerMethodField()

    @extend_schema_field(PreviewSerializer)
    def get_preview(self, upload: Upload) -> Any:
        return PreviewSerializer(preview_of(upload)).data


class SavingSerializer(Shape):
    version = serializers.IntegerField(help_text="Of the preview that you read.")
    reason = Reason(default="", allow_blank=True)


class Imports(Endpoint):
    parser_classes = [MultiPartParser]

    @operation("Upload a file", JURY, takes=FileSerializer, gives=ImportSerializer, status=201)
    def post(self, file: "File[bytes]") -> Upload:
        """The file is read and previewed. Nothing changes until you save it."""
        return services.start_import(self.user, self.campaign, file)


class ImportEndpoint(Endpoint):
    def find(self, upload_id: int) -> Upload:
        return get_object_or_404(uploads_of(self.user, self.campaign), pk=upload_id)


class OneImport(ImportEndpoint):
    @operation("Read an import", JURY, gives=ImportSerializer)
    def get(self, upload: Upload) -> Upload:
        return upload

    @operation("Discard an import", JURY)
    def delete(self, upload: Upload) -> None:
        """Deletes the file. What was saved from it stays."""
        services.discard_import(self.user, upload)


class Options(ImportEndpoint):
    @operation("Correct an import", JURY, takes=OptionsSerializer, gives=ImportSerializer)
    def put(self, upload: Upload, **options: Any) -> Upload:
        """Reads the file again, with these options in place of any earlier ones."""
        return services.correct_import(self.user, upload, options)


class Saving(ImportEndpoint):
    @operation("Save an import", JURY, takes=SavingSerializer, gives=ImportSerializer)
    def post(self, upload: Upload, version: int, reason: str) -> Upload:
        """Saves all that the preview showed, or nothing. It is done once the status is `saved`."""
        return services.save_import(self.user, upload, version, reason)

"""Shorthands for importing text as a file."""

from django.core.files.base import ContentFile

from jury.imports import services
from jury.imports.selectors import preview_of
from students.models import Candidacy

PAIRS = """\
student,email,topic,rank,value,places,supervisor,supervisor_cap
s2,ben@uni.example,Graphs,1,15.5,2,Dr Novak,1
s2,ben@uni.example,Voting,2,0,1,Dr Novak,1
s1,ana@uni.example,Voting,1,12,1,Dr Novak,1
s1,ana@uni.example,Logic,1,,1,,
"""


def as_file(content, name="file.csv"):
    return ContentFile(content.encode() if isinstance(content, str) else content, name)


def start(user, campaign, content, **options):
    return services.start_import(user, campaign, as_file(content), options)


def save(user, campaign, content, reason="", **options):
    upload = start(user, campaign, content, **options)
    assert problems(upload) == []
    services.save_import(user, upload, upload.version, reason)
    assert upload.status == "saved"
    return upload


def problems(upload):
    return [(note.row, note.column, note.text) for note in preview_of(upload).problems]


def counts(upload):
    """New, changed and unchanged, of each kind."""
    return {c.kind: (c.new, c.changed, c.unchanged) for c in preview_of(upload).changes}


def table(campaign):
    """Each pair's rank and value, by the names on the pages."""
    pairs = Candidacy.objects.filter(student__campaign=campaign)
    pairs = pairs.select_related("student__user", "topic")
    return {(str(p.student), p.topic.title): (p.rank, p.value) for p in pairs}

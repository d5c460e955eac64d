from typing import Any

from jury.publications.models import Section
from students.models import Student


def appearances_of(student: Student) -> list[dict[str, Any]]:
    """Where they have been named in public, for the download of their data."""
    sections = Section.objects.filter(publication__campaign=student.campaign_id)
    return [
        {
            "published_at": section.publication.published_at,
            "list": "main" if section.is_main else "reserve",
            "fund": section.fund,
            "position": position,
            "shown_as": label,
        }
        for section in sections.select_related("publication")
        for position, (pk, label) in enumerate(section.lines, 1)
        if pk == student.pk
    ]

from django import template

from protocols.standing_answers import answer_of, hindrance
from students.models import Student

register = template.Library()


@register.inclusion_tag("in_advance/card.html")
def answer_in_advance(student: Student) -> dict[str, object]:
    """The way to a student's answer in advance, if they can give one now."""
    if hindrance(student):
        return {}
    return {"campaign": student.campaign, "answer": answer_of(student)}

from typing import Any

from django import template

from students.interviews.selectors import interviews_of, is_over
from students.models import Student

register = template.Library()


@register.inclusion_tag("interviews/notices.html")
def interview_notices(student: Student) -> dict[str, Any]:
    interviews = [interview for interview in interviews_of(student) if not is_over(interview)]
    return {"campaign": student.campaign, "interviews": interviews}

"""The two pages on which a ranking is made, by a student or by the jury: tick, then rank.

Nothing is stored before the last button. Until then the ticks travel in the address, so that
searching, paging, going back and reloading all keep them, without JavaScript.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import urlencode

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from grants.campaigns.models import Topic
from grants.site.forms import posted
from grants.site.http import page_of
from students.forms import RankingForm
from students.models import Student
from students.rankings import ranks_of
from students.selectors import find_topics, topics_open_to

TOPICS_A_PAGE = 20


@dataclass(frozen=True)
class Choice:
    """The topics ticked so far; at first, those on the student's list."""

    student: Student
    ranks: dict[int, int]
    topics: list[Topic]

    @classmethod
    def read(cls, request: HttpRequest, student: Student) -> "Choice":
        ranks = ranks_of(student)
        ticks = [int(pk) for pk in request.GET.getlist("t") if re.fullmatch("[0-9]{1,18}", pk)]
        wanted = ticks if "ticked" in request.GET else list(ranks)
        topics = topics_open_to(student).select_related("supervisor").in_bulk(wanted).values()
        in_order = sorted(topics, key=lambda t: (t.pk not in ranks, ranks.get(t.pk, 0), t.pk))
        return cls(student, ranks, in_order)

    @property
    def query(self) -> str:
        return urlencode({"ticked": 1, "t": [topic.pk for topic in self.topics]}, doseq=True)

    def dropped(self) -> list[Topic]:
        gone = self.ranks.keys() - {topic.pk for topic in self.topics}
        return list(self.student.campaign.topics.filter(pk__in=gone))

    def form(self, request: HttpRequest) -> RankingForm:
        return RankingForm(posted(request), self.topics, self.ranks)


def ticking_page(
    request: HttpRequest,
    student: Student,
    template: str,
    rank_url: str,
    check_count: Callable[[int], None] | None = None,
) -> HttpResponse:
    choice, problem = Choice.read(request, student), ""
    if "done" in request.GET:
        try:
            if check_count:
                check_count(len(choice.topics))
            return redirect(f"{rank_url}?{choice.query}")
        except ValidationError as error:
            problem = error.messages[0]
    found = find_topics(topics_open_to(student), request.GET.get("q", ""))
    page = page_of(request, found, TOPICS_A_PAGE)
    context = {
        "campaign": student.campaign,
        "student": student,
        "choice": choice,
        "page": page,
        # Pages are cut before ticked topics are left out, so that ticking never skips a topic.
        "others": [topic for topic in page if topic not in choice.topics],
        "problem": problem,
    }
    return render(request, template, context, status=400 if problem else 200)

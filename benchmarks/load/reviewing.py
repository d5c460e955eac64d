"""An invented campaign in its first stage: each file has two readers, and most are scored."""

from random import Random

from django.urls import reverse

from benchmarks.campaigns import Size, invent
from grants.campaigns.models import Campaign
from jury.assignments.readers import readers_of
from jury.assignments.services import share_out
from jury.comments.models import Comment
from jury.scoring import services
from jury.scoring.models import Box, Score
from jury.scoring.rounds import Round
from jury.scoring.values import pairs_of
from jury.stages.services import save_stage
from tests.drill import backstage
from tests.factories import chair_of, make_juror

JURORS = 20
CRITERIA = {"Record": "student", "Project": "student", "Fit": "pair"}


class Reviewing:
    def __init__(self, size: Size) -> None:
        rows = invent(size.students, size.topics)
        renamed = [row | {"student": f"{row['student']}.of{size.students}"} for row in rows]
        self.campaign = campaign = backstage.make_campaign(renamed, size.grants)
        pairs_of(campaign).update(value=None)
        self.chair = chair = chair_of(campaign)
        self.juror, *_others = [make_juror(campaign, f"Juror {n}") for n in range(JURORS)]
        self.stage = save_stage(chair, campaign, name="Files", lets_through=2 * size.grants)
        save_stage(chair, campaign, name="Interview")
        for name, about in CRITERIA.items():
            services.save_criterion(chair, campaign, name=name, about=about, stage=self.stage)
        share_out(chair, campaign, self.stage, readers=readers_of(campaign), each=2)
        self._score(campaign)
        campaign.students.filter(
            pk__in=campaign.students.values("pk")[: size.students // 10]
        ).update(eligible=False)
        services.set_rules(chair, campaign, blind_scoring=True)

    def pages(self) -> dict[str, tuple[object, str]]:
        """By name, who opens each and its path."""

        def path(route: str, *ids: int) -> str:
            return reverse(route, args=[self.campaign.pk, *ids])

        student_id = self.juror.scores.latest("pk").student_id
        return {
            "Assignments": (self.chair, path("assignments:home")),
            "Values, by criteria": (self.chair, path("scoring:home")),
            "Students, with their states": (self.chair, path("preparation:students")),
            "Progress": (self.chair, path("scoring:progress")),
            "A stage's list": (self.chair, path("stages:stage", self.stage.pk)),
            "Meeting": (self.chair, path("meeting:home")),
            "Notices": (self.chair, path("notices:home")),
            "A juror's list": (self.juror, path("scoring:queue")),
            "A juror's form": (self.juror, path("scoring:score-student", student_id)),
            "A juror's meeting": (self.juror, path("meeting:home")),
        }

    def score_once_more(self) -> None:
        """Between two readings, as during a real stage."""
        score = self.juror.scores.filter(topic=None).latest("pk")
        box = Box(score.criterion_id, score.student_id)
        services.set_scores(self.juror, self.campaign, {box: (score.points + 1) % 20})

    def _score(self, campaign: Campaign) -> None:
        scored, random, scores, comments = Round(campaign, self.stage), Random(1), [], []
        begun = set()
        for juror_id, students in (scored.shares or {}).items():
            for pk in sorted(students):
                if pk in begun and random.random() < 0.2:
                    continue
                begun.add(pk)
                topics = scored.topics_by_student[pk]
                boxes = {Box(c.pk, *c.subject(pk, t)) for c in scored.criteria for t in topics}
                scores += [
                    Score(juror_id=juror_id, points=random.randint(5, 19), **box._asdict())
                    for box in sorted(boxes, key=str)
                ]
                comments.append(
                    Comment(
                        student_id=pk,
                        stage=self.stage,
                        author_id=juror_id,
                        text="An invented comment.",
                    )
                )
        Score.objects.bulk_create(scores, batch_size=5000)
        Comment.objects.bulk_create(comments, batch_size=5000)

"""A campaign in stages, and short ways to act in it."""

from decimal import Decimal

from django.urls import reverse

from jury.scoring import services as scoring
from jury.stages import services
from jury.stages.lists import StageList
from jury.stages.marks import tally
from tests.jury.scoring.panel import Panel

PAIRS = "Ada T1 1 -\nBo T2 1 -\nCy T3 1 -\nDi T4 1 -"
FILES = "Record Ada 5\nRecord Bo 4.4\nRecord Cy 4\nRecord Di 3.9"
INTERVIEWS = "Talk Ada 2.9\nTalk Bo 3.2\nTalk Cy 3.7"


class Contest(Panel):
    """Files, scored on Record, lets three through; Interview, on Talk, has a pass mark of 3."""

    def __init__(self, campaign, table=PAIRS, about="student", **files):
        super().__init__(campaign, table, criteria={})
        self.stage("Files", {"Record": (about, 1)}, **(files or {"lets_through": 3}))
        self.stage("Interview", {"Talk": ("student", 1)}, pass_mark=Decimal(3))

    def stage(self, name, criteria, **settings):
        self.named[name] = services.save_stage(self.chair, self.campaign, name=name, **settings)
        for criterion, (about, weight) in criteria.items():
            self.named[criterion] = scoring.save_criterion(
                self.chair,
                self.campaign,
                name=criterion,
                about=about,
                weight=weight,
                stage=self[name],
            )

    def close(self, name, scores=""):
        self.score(self.chair, scores)
        services.close_stage(self.chair, self[name])

    def amend(self, name, student, through, reason="The jury so decided"):
        services.amend_list(self.chair, self[name], self[student], through=through, reason=reason)

    def results(self, name):
        results = StageList(self[name], tally(self.campaign, self[name])).results
        return {s.name: results[s.pk] for s in self.campaign.students.all() if s.pk in results}

    def through(self, name):
        return [student for student, result in self.results(name).items() if result == "through"]

    def page(self, route, *names):
        return reverse(
            route, args=[self.campaign.pk, *(self[n].pk if n in self.named else n for n in names)]
        )

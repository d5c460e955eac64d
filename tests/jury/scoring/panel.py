"""A small campaign scored on criteria, and short ways to act in it."""

from decimal import Decimal

from django.urls import reverse
from django.utils import timezone

from grants.campaigns.access import locked
from jury.scoring import services
from jury.scoring.order import record_order
from jury.scoring.values import pair_values, pairs_of
from tests.factories import add_pairs, chair_of, make_supervisor

PAIRS = """
    Ana Optics 1 -
    Ana Proofs 2 -
    Ben Proofs 1 -
    Ben Quarks 2 -
    Cleo Quarks 1 -
"""
CRITERIA = {"Record": ("student", 3), "Merit": ("topic", 1), "Fit": ("pair", 2)}


class Panel:
    def __init__(self, campaign, table=PAIRS, criteria=CRITERIA):
        self.campaign, self.chair = campaign, chair_of(campaign)
        self.named = add_pairs(campaign, table)
        if criteria:
            services.set_rules(self.chair, campaign, scoring="criteria")
        for name, (about, weight) in criteria.items():
            self.named[name] = services.save_criterion(
                self.chair, campaign, name=name, about=about, weight=weight
            )

    def __getitem__(self, name):
        return self.named[name]

    def pair(self, student, topic):
        return pairs_of(self.campaign).get(student=self[student], topic=self[topic])

    def value(self, student, topic):
        return pair_values(self.campaign)[self[student].pk, self[topic].pk]

    def box(self, criterion, *names):
        ids = {f"{self[name]._meta.model_name}_id": self[name].pk for name in names}
        return services.Box(self[criterion].pk, **ids)

    def score(self, juror, table):
        """Lines of `criterion subject... mark`; `-` is blank."""
        marks = {}
        for line in table.strip().splitlines():
            *names, mark = line.split()
            words = {"-": None, "abstain": services.ABSTAIN}
            marks[self.box(*names)] = words[mark] if mark in words else Decimal(mark)
        services.set_scores(juror, self.campaign, marks)

    def score_all(self, juror, points):
        boxes = {
            services.Box(criterion.pk, *criterion.subject(*pair))
            for criterion in self.campaign.criteria.all()
            for pair in pair_values(self.campaign)
        }
        services.set_scores(juror, self.campaign, dict.fromkeys(boxes, Decimal(points)))

    def supervise(self, user, topic):
        self[topic].supervisor = make_supervisor(self.campaign, user.name, user=user)
        self[topic].save()

    def launch(self):
        with locked(self.campaign):
            record_order(self.chair, self.campaign)
            self.campaign.launched_at = timezone.now()
            self.campaign.save()

    def url(self, name, *subjects):
        return reverse(f"scoring:{name}", args=[self.campaign.pk, *(s.pk for s in subjects)])

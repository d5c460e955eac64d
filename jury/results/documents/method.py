"""The part of the minutes that says how the jury valued the applications, and who pays."""

from collections import Counter
from collections.abc import Iterable, Iterator

from django.template.loader import render_to_string
from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from grants import pdf
from grants.campaigns.models import Campaign
from jury.scoring.models import Criterion, Rules
from students.funding.selectors import discretion_of, has_rules
from students.funding.words import in_words
from students.selection.models import Passage, Stage


def valuing(campaign: Campaign) -> Iterator[str]:
    rules = Rules.of(campaign)
    if campaign.scoring == Campaign.Scoring.DIRECT:
        yield _("The jury gave one value to each student on each of their topics.")
    else:
        yield _("Jurors scored from 0 to %(top)s.") % {"top": rules.top_score}
        stages = list(campaign.stages.prefetch_related("criteria"))
        yield from map(_stage, stages) if stages else [_criteria(campaign.criteria.all())]
    if rules.tie_break == Rules.TieBreak.DRAW:
        yield _("Ties were broken by a draw, whose seed is %(seed)s.") % {
            "seed": campaign.draw_seed
        }
    else:
        yield _("Ties went to the student who was entered first.")


def _criteria(criteria: Iterable[Criterion]) -> str:
    named = _("“%(name)s” (weight %(weight)s)")
    listed = _all_of(pdf.fill(named, name=each.name, weight=each.weight) for each in criteria)
    return _("The criteria were %(criteria)s.") % {"criteria": listed}


def _stage(stage: Stage) -> str:
    results = Counter(stage.passages.values_list("result", flat=True))
    sentences = [
        pdf.fill(_("Stage “%(name)s”."), name=stage.name),
        _criteria(stage.criteria.all()),
        " ".join(render_to_string("stages/terms.html", {"stage": stage}).split()),
    ]
    if count := results.total():
        outcome = ngettext(
            "Of %(count)s student, %(through)s went through.",
            "Of %(count)s students, %(through)s went through.",
            count,
        )
        sentences.append(outcome % {"count": count, "through": results[Passage.Result.THROUGH]})
    return " ".join(sentences)


def recusals(campaign: Campaign) -> list[str]:
    declared: dict[str, list[str]] = {}
    for conflict in campaign.conflicts.select_related("juror", "student__user", "topic"):
        about = "%(it)s" if conflict.student_id else _("the topic “%(it)s”")
        declared.setdefault(str(conflict.juror), []).append(pdf.fill(about, it=conflict))
    sentence = _("%(juror)s declared a conflict of interest, and was recused from %(what)s.")
    told = [pdf.fill(sentence, juror=who, what=_all_of(what)) for who, what in declared.items()]
    if Rules.of(campaign).recuse_supervisors:
        sentence = _("%(juror)s was recused from the topics that they supervise.")
        seated = campaign.supervisors.filter(user__in=campaign.members.values("user"))
        told += [pdf.fill(sentence, juror=who) for who in seated.exclude(topics=None)]
    return told or [_("No member was recused.")]


def funding(campaign: Campaign) -> Iterator[str]:
    """Every member signs, so only what every member may know."""
    if not has_rules(campaign):
        return
    discretion = discretion_of(None, campaign)
    yield from (f"{in_words(rule)}." for rule in (*discretion.funds(), *discretion.limits()))
    if discretion.lacks_rules():
        yield _("Further rules concern groups of students that only the chair may see.")


def _all_of(names: Iterable[str]) -> str:
    return str(get_text_list(list(names), _("and")))

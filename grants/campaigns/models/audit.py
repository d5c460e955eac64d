from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from grants.campaigns.models.campaign import Campaign


class Action(models.TextChoices):
    CAMPAIGN_CREATED = "campaign.created", _("Campaign created")
    CAMPAIGN_COPIED = "campaign.copied", _("Set-up copied from another campaign")
    CAMPAIGN_CHANGED = "campaign.changed", _("Settings changed")
    CAMPAIGN_ANONYMISED = "campaign.anonymised", _("Campaign anonymised")
    MEMBER_INVITED = "member.invited", _("Jury member invited")
    MEMBER_REMOVED = "member.removed", _("Jury member removed")
    LETTER_SAVED = "letter.saved", _("Award letter changed")
    LETTERS_RELEASED = "letter.released", _("Held award letters released")
    PERSON_ERASED = "person.erased", _("Person erased")

    SLOTS_OFFERED = "interview.slots-offered", _("Interview slots offered")
    SLOTS_RELOCATED = "interview.slots-relocated", _("Place of interview slots changed")
    SLOTS_CANCELLED = "interview.slots-cancelled", _("Interview slots cancelled")
    INTERVIEW_INVITED = "interview.invited", _("Invited to an interview")
    INTERVIEW_REMINDED = "interview.reminded", _("Reminded to book an interview")
    INTERVIEW_BOOKED = "interview.booked", _("Interview booked")
    INTERVIEW_CANCELLED = "interview.cancelled", _("Interview cancelled")

    SUPERVISOR_SAVED = "supervisor.saved", _("Supervisor saved")
    SUPERVISOR_REMOVED = "supervisor.removed", _("Supervisor removed")
    TOPIC_PROPOSED = "topic.proposed", _("Topic proposed")
    TOPIC_SAVED = "topic.saved", _("Topic saved")
    TOPIC_APPROVED = "topic.approved", _("Topic approved")
    TOPIC_REJECTED = "topic.rejected", _("Topic not approved")
    TOPIC_REMOVED = "topic.removed", _("Topic removed")
    TOPIC_WITHDRAWN = "topic.withdrawn", _("Topic withdrawn")

    STUDENT_SAVED = "student.saved", _("Student saved")
    STUDENT_REMOVED = "student.removed", _("Student removed")
    STUDENTS_MERGED = "student.merged", _("Two records of one student merged")
    STUDENTS_DIFFER = "student.differs", _("Confirmed to be another person")
    RANKING_SAVED = "ranking.saved", _("Ranking saved")
    APPLICATION_SENT = "application.sent", _("Application sent")
    APPLICATION_WITHDRAWN = "application.withdrawn", _("Application withdrawn")
    DOCUMENT_ADDED = "document.added", _("Document added")
    DOCUMENT_REMOVED = "document.removed", _("Document removed")
    DOCUMENT_RECALLED = "document.recalled", _("Document asked for again")
    RECALL_CANCELLED = "document.recall-cancelled", _("Document no longer asked for again")
    CALL_CHANGED = "call.changed", _("Documents, questions or references of the call changed")
    ANSWERS_SAVED = "answers.saved", _("Answers to the questions saved")
    MORE_TIME_SET = "application.more-time", _("A student’s own deadline changed")
    REFEREE_NAMED = "referee.named", _("Referee named")
    REFEREE_REMINDED = "referee.reminded", _("Referee reminded")
    REFEREE_REMOVED = "referee.removed", _("Referee removed")
    REFEREE_DECLINED = "referee.declined", _("Referee declined to write")
    REFERENCE_SENT = "referee.wrote", _("Letter of reference received")
    OPINION_GIVEN = "opinion.given", _("Supervisor’s opinion given")
    APPLICANTS_MAILED = "applicants.mailed", _("Mail sent to applicants")
    LIST_PUBLISHED = "list.published", _("Lists published")
    LIST_TAKEN_DOWN = "list.taken-down", _("Published lists taken down")
    FILE_IMPORTED = "file.imported", _("Spreadsheet imported")

    # Only a chair reads what starts with "funding.": it may name a hidden group.
    GROUP_SAVED = "funding.group-saved", _("Group saved")
    GROUP_REMOVED = "funding.group-removed", _("Group removed")
    GROUP_FILLED = "funding.group-filled", _("Members of a group changed")
    RULE_SAVED = "funding.rule-saved", _("Fund or limit saved")
    RULE_REMOVED = "funding.rule-removed", _("Fund or limit removed")
    RULES_REPLACED = "funding.rules-replaced", _("Funds and limits replaced")
    HIDDEN_RULE_CHANGED = "funding.changed-in-run", _("Fund or limit changed")
    STUDENT_REGROUPED = "funding.student-regrouped", _("A student’s groups corrected")

    CRITERIA_CHANGED = "criteria.changed", _("Criteria changed")
    SCORE_SET = "score.set", _("Score set")
    VALUE_SET = "value.set", _("Value set")
    VALUE_OVERRIDDEN = "value.overridden", _("Value overridden")
    ELIGIBILITY_SET = "eligibility.set", _("Eligibility changed")
    ORDER_SET = "order.set", _("Tie-break order set")
    ORDER_DRAWN = "order.drawn", _("Tie-break order drawn")
    CONFLICT_DECLARED = "conflict.declared", _("Conflict declared")
    CONFLICT_LIFTED = "conflict.lifted", _("Conflict lifted")
    COMMENT_WRITTEN = "comment.written", _("Comment written or changed")
    PANEL_SAVED = "panel.saved", _("Panel saved")
    PANEL_REMOVED = "panel.removed", _("Panel removed")
    ASSIGNED = "assignments.changed", _("Assignments changed")
    JURORS_REMINDED = "assignments.reminded", _("Jurors reminded")
    STAGE_SAVED = "stage.saved", _("Stage saved")
    STAGE_REMOVED = "stage.removed", _("Stage removed")
    STAGE_CLOSED = "stage.closed", _("Stage closed")
    LIST_AMENDED = "stage.amended", _("A stage’s list changed by hand")
    CALLED_UP = "stage.called-up", _("Student called up")
    NOTICE_WORDED = "notice.worded", _("Notice reworded")
    NOTICES_RELEASED = "notice.released", _("Notices released")
    NOTICE_WITHDRAWN = "notice.withdrawn", _("Notice withdrawn")

    RUN_LAUNCHED = "run.launched", _("Offers launched")
    RUN_PAUSED = "run.paused", _("Offers paused")
    RUN_RESUMED = "run.resumed", _("Offers resumed")
    RUN_CLOSING = "run.closing", _("Closing early")
    RUN_CLOSED = "run.closed", _("Run closed")
    RUN_REOPENED = "run.reopened", _("Run reopened")
    END_MOVED = "run.end-moved", _("End of offers moved")
    PROTOCOL_SWITCHED = "run.switched", _("Protocol switched")
    GRANTS_SET = "run.grants-set", _("Number of grants changed")
    FUND_ADDED = "run.fund-added", _("Fund added")
    FUND_RESIZED = "run.fund-resized", _("A fund’s grants changed")
    LIMIT_RESIZED = "run.limit-resized", _("Limit changed")
    GRANTS_MOVED = "run.grants-moved", _("Grants moved between funds")
    TOPIC_REGROUPED = "run.topic-regrouped", _("A topic’s groups corrected")
    VALUE_CORRECTED = "value.corrected", _("Value corrected")
    STUDENT_ADDED_LATE = "student.added-late", _("Late applicant added")
    STUDENT_WITHDREW = "student.withdrew", _("Student withdrew")
    STUDENT_READMITTED = "student.readmitted", _("Student let back in")
    NAME_CORRECTED = "student.name-corrected", _("Name corrected")
    ADDRESS_CORRECTED = "student.address-corrected", _("Address corrected")
    OFFER_MADE = "offer.made", _("Offer made")
    OFFER_ACCEPTED = "offer.accepted", _("Offer accepted")
    OFFER_DECLINED = "offer.declined", _("Offer declined")
    OFFER_EXPIRED = "offer.expired", _("Offer expired")
    OFFER_EXTENDED = "offer.extended", _("Deadline extended")
    OFFER_BOUNCED = "offer.bounced", _("Offer’s mail bounced")
    OFFER_REVOKED = "offer.revoked", _("Promise revoked by the jury")
    STANDING_INVITED = "standing.invited", _("Students invited to answer in advance")
    STANDING_GIVEN = "standing.given", _("Answer given in advance")
    STANDING_ENDED = "standing.ended", _("Acceptance in advance ended")
    STANDING_DROPPED = "standing.dropped", _("Answer in advance set aside")


class Entry(models.Model):
    """A line of the audit log. A database trigger keeps it from ever changing.

    People appear by id only, and free text lives in a Note, so erasing someone leaves it whole.
    """

    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="entries")
    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="None where the run acted by itself.",
    )
    action = models.CharField(max_length=40)
    student_id = models.BigIntegerField(null=True, db_index=True)
    topic_id = models.BigIntegerField(null=True)
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    confidential = models.BooleanField(
        default=False, help_text="Tells of a score or value: hidden from whoever is recused."
    )

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["campaign", "-id"], name="latest_entries")]

    def __str__(self) -> str:
        return str(Action(self.action).label)


class Note(models.Model):
    """The reason given for an entry."""

    entry = models.OneToOneField(Entry, models.CASCADE, primary_key=True, related_name="note")
    text = models.TextField()

    def __str__(self) -> str:
        return self.text

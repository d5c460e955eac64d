"""Who can be erased: an account with all its roles, or a name that has no account."""

from dataclasses import dataclass
from typing import Self

from django.db.models import Q, QuerySet

from grants.accounts.models import User
from grants.campaigns.models import Action, Campaign, Entry, Member, Supervisor
from grants.mail.models import Mail
from students.models import Student

Subject = User | Student | Supervisor


@dataclass(frozen=True)
class Person:
    """Querysets, so that what is read under the lock is fresh."""

    accounts: QuerySet[User]
    students: QuerySet[Student]
    supervisors: QuerySet[Supervisor]

    @classmethod
    def of(cls, subject: Subject) -> Self:
        user_id = subject.pk if isinstance(subject, User) else subject.user_id
        if user_id:
            accounts = User.objects.filter(pk=user_id)
            roles = Student.objects.filter(user=user_id), Supervisor.objects.filter(user=user_id)
            return cls(accounts, *roles)
        nobody = User.objects.none()
        if isinstance(subject, Student):
            return cls(nobody, Student.objects.filter(pk=subject.pk), Supervisor.objects.none())
        return cls(nobody, Student.objects.none(), Supervisor.objects.filter(pk=subject.pk))

    @property
    def seats(self) -> QuerySet[Member]:
        return Member.objects.filter(user__in=self.accounts)

    def student_ids(self) -> set[int]:
        """With the records that a jury removed or merged: the log may still hold notes on them."""
        removed = self._entries().filter(action=Action.STUDENT_REMOVED)
        ids = removed.exclude(actor__in=self.accounts).values_list("student_id", flat=True)
        found = {*self.students.values_list("pk", flat=True), *filter(None, ids)}
        merges = Entry.objects.filter(action=Action.STUDENTS_MERGED).order_by("-pk")
        for kept, before in merges.values_list("student_id", "before"):
            if kept in found:
                found.add(before["other_student"])
        return found

    def campaign_ids(self) -> set[int]:
        """Wherever they have a part, or have left a trace."""
        mails = Mail.objects.filter(recipient__in=self.accounts).exclude(campaign=None)
        traces = (self.students, self.supervisors, self.seats, mails, self._entries())
        return {pk for rows in traces for pk in rows.values_list("campaign", flat=True)}

    def former_accounts(self) -> QuerySet[User]:
        """Correcting a student's address leaves the old one behind, as an account."""
        corrections = Entry.objects.filter(
            action__in=[Action.ADDRESS_CORRECTED, Action.STUDENT_SAVED, Action.STUDENTS_MERGED],
            student_id__in=self.student_ids(),
        )
        ids = [before.get("user") for before in corrections.values_list("before", flat=True)]
        return User.objects.filter(pk__in=list(filter(None, ids)))

    def _entries(self) -> QuerySet[Entry]:
        if (account := self.accounts.first()) is None:
            return Entry.objects.none()
        about = Q(before__user=account.pk) | Q(after__user=account.pk)
        return Entry.objects.filter(Q(actor=account) | about)


def idle_accounts(apart_from: set[int]) -> QuerySet[User]:
    """Those with no part in any campaign that keeps its names, and no trace but in these."""
    named = Campaign.objects.filter(anonymised_at=None)
    others = named.exclude(pk__in=apart_from)
    idle = User.objects.filter(is_active=True, is_admin=False, creates_campaigns=False)
    for taking_part in (
        Student.objects.filter(campaign__in=named).exclude(user=None).values("user"),
        Supervisor.objects.filter(campaign__in=named).exclude(user=None).values("user"),
        Member.objects.filter(campaign__in=named).values("user"),
        Entry.objects.filter(campaign__in=others).exclude(actor=None).values("actor"),
        Mail.objects.filter(campaign__in=others).values("recipient"),  # perhaps about to apply
    ):
        idle = idle.exclude(pk__in=taking_part)
    return idle

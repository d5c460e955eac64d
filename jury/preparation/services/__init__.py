from jury.preparation.services.students import remove_student, save_student, set_ranking
from jury.preparation.services.supervisors import (
    invite_supervisor,
    remove_supervisor,
    save_supervisor,
)
from jury.preparation.services.topics import approve_topic, reject_topic, remove_topic, save_topic

__all__ = [
    "approve_topic",
    "invite_supervisor",
    "reject_topic",
    "remove_student",
    "remove_supervisor",
    "remove_topic",
    "save_student",
    "save_supervisor",
    "save_topic",
    "set_ranking",
]

"""The application numbers of students who were stored before there were any."""

import re
from importlib import import_module

from django.apps import apps

from students.models import Student
from tests.factories import make_student

MIGRATION = import_module("students.migrations.0006_draw_application_numbers").Migration


def test_the_upgrade_gives_each_student_a_number_of_their_own(campaign):
    for name in ("Ana", "Ben", "Cleo"):
        make_student(campaign, name, number="2222-2222")  # as adding the column leaves them
    (drawing,) = MIGRATION.operations
    drawing.code(apps, None)
    numbers = set(Student.objects.values_list("number", flat=True))
    assert len(numbers) == 3
    assert all(re.fullmatch(r"\w{4}-\w{4}", number) for number in numbers)

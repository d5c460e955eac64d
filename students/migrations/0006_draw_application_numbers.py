from typing import Any

from django.db import migrations

from students.models import new_number


def draw(apps: Any, schema_editor: Any) -> None:
    """Adding the column gave everyone the same."""
    students = apps.get_model("students.Student")._base_manager
    for pk in list(students.values_list("pk", flat=True)):
        students.filter(pk=pk).update(number=new_number())


class Migration(migrations.Migration):
    dependencies = [("students", "0005_application_numbers")]

    operations = [migrations.RunPython(draw, migrations.RunPython.noop)]

from typing import Any

from django.db import migrations

from grants.names import fold

KEYS = {
    "accounts.User": {"key": "name"},
    "campaigns.Supervisor": {"key": "name"},
    "campaigns.Topic": {"key": "title", "description_key": "description"},
    "students.Student": {"key": "name", "reference_key": "reference"},
}


def fill(apps: Any, schema_editor: Any) -> None:
    for label, keys in KEYS.items():
        rows = apps.get_model(label)._base_manager
        for row in list(rows.values("pk", *keys.values())):
            folded = {key: fold(row[source]) for key, source in keys.items()}
            if any(folded.values()):
                rows.filter(pk=row["pk"]).update(**folded)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_folded_keys"),
        ("campaigns", "0008_folded_keys"),
        ("students", "0003_folded_keys"),
    ]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]

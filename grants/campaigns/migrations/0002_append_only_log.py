from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

# SQLite has no TRUNCATE, so Django's `flush` needs DELETE there.
TRIGGERS = {
    "postgresql": [
        """CREATE FUNCTION refuse_log_change() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN RAISE EXCEPTION 'The audit log is append-only.'; END $$""",
        """CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON campaigns_entry
        FOR EACH ROW EXECUTE FUNCTION refuse_log_change()""",
    ],
    "sqlite": [
        """CREATE TRIGGER append_only BEFORE UPDATE ON campaigns_entry
        BEGIN SELECT RAISE(ABORT, 'The audit log is append-only.'); END"""
    ],
}


def protect_log(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    for statement in TRIGGERS[editor.connection.vendor]:
        editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("campaigns", "0001_initial")]
    operations = [migrations.RunPython(protect_log)]

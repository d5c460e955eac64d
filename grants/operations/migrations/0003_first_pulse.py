from typing import Any

from django.db import migrations


def take_the_last_sweep(apps: Any, editor: Any) -> None:
    """It is the last sign of life before the upgrade, for which the site was stopped."""
    for sweep in apps.get_model("operations", "Sweep").objects.all()[:1]:
        apps.get_model("operations", "Pulse").objects.update_or_create(
            pk=1, defaults={"at": sweep.at}
        )


class Migration(migrations.Migration):
    dependencies = [("operations", "0002_pulse_and_outages")]
    operations = [migrations.RunPython(take_the_last_sweep, migrations.RunPython.noop)]

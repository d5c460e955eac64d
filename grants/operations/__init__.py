"""Running the instance: the sweep, the admin's status page and outbox, backups."""

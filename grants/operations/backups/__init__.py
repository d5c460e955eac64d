"""Backups: every table of every app, in an archive that either database can take."""

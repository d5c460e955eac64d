"""Where French departs from Django's own formats."""

DATETIME_FORMAT = "j F Y à H:i"

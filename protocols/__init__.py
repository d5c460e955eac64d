"""Runs and offers: the state machine, its tasks and the pages where students answer."""

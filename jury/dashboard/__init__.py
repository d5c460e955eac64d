"""The checklist, the launch, the forecast and following a run."""

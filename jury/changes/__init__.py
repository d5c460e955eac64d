"""The pages on which the chair changes a run."""

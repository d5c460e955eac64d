"""The events of a run, and where it stands after them."""

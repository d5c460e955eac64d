"""Where a run leaves its students: the lists, and why one has no grant."""

"""Where a run leaves its students: the awards that stand, the lists, and why one has no grant."""

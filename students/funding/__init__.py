"""Who pays: funds, limits, and the groups of topics and of students that they name."""

"""The people whom a student names, and their letters, which the student never reads."""

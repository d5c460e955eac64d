"""The award letter: what the chair puts in it, and how it is set."""

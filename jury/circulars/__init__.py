"""The chair writes to a list of applicants."""

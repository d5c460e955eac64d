"""A supervisor's pages: proposing topics and giving opinions on applicants."""

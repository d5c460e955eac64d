"""The chair offers interview slots and invites students; jurors read their timetable."""

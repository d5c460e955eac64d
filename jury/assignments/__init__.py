"""Who scores which application: panels, sharing out, and reminders."""

"""Interview slots, and who has booked them. The chair's side is in `jury.interviews`."""

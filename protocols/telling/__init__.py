"""What a run tells unasked: its fingerprints, a fund that lies idle, and that a student waits."""

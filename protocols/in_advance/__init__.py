"""Giving an answer before any offer, taking it back, and telling when it no longer stands."""

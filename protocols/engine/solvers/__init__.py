"""Matchings and flows, which know nothing of offers."""

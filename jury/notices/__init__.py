"""Telling those who are ineligible, or out of a stage, when the chair chooses."""

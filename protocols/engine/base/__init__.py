"""Exact values, refusals and strict readers of JSON."""

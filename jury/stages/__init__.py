"""Stages: their marks, the list of who goes through, and closing them."""

"""The protocols: which offers are due, the final matching, and what it guarantees."""

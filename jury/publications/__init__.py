"""The main list and the reserve list, as the chair published them on a given day."""

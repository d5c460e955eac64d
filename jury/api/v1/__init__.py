"""Version 1, a module for each section of the reference. Docstrings here are published."""

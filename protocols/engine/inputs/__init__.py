"""The frozen input of a run, checked and indexed."""

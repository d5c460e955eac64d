"""The questions of a call, their answers, and the groups into which answers put students."""

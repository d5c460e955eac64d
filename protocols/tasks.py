def sweep() -> None:
    """Nothing can be owed here yet."""

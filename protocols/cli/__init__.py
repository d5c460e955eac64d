"""The commands that need no database: `simulate` and `verify`."""

"""The `macro` command."""

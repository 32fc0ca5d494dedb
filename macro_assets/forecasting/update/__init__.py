"""The vintage's forecast given what has been published since, with no refit."""

"""The track record: how the models would have fared from each quarter since 2001."""

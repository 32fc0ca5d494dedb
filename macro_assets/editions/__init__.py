"""Today's answer, made from the last edition, the new data, the published fits and the settings."""

"""What an economist reads from the posteriors and the data."""

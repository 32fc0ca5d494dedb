"""Check what a user has typed against what is known, and say what became of each row."""

"""The track record: what each model would have said at each origin, and how that turned out."""

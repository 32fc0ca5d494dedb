"""Source series and transforms, and where they came from."""

"""The quarter's trimmed mean, from the months of the expenditure classes that are out."""

"""The answer: the first screen of the report, the two-page brief and the first sheets."""

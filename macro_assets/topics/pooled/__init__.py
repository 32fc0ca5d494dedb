"""The pooled forecast, and answers to what-if questions about it."""

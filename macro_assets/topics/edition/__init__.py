"""Editions: the outlook on the day, given everything in the sources."""

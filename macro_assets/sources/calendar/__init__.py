"""The ABS release calendar: its pages, and what we remember of them."""

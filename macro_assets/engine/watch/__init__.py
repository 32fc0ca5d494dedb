"""What a warehouse knows of the ABS's releases, and what it is waiting for."""

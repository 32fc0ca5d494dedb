"""Pure pandas transforms of source series."""

"""How estimates move between vintages."""

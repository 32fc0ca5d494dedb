"""How far to trust any model's fit."""

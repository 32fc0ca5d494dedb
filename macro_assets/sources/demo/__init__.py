"""A simulated economy with known answers, written out in the publishers' own formats."""

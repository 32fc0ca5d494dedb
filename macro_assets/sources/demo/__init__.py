"""The demo is a simulated economy with known answers, written in the publishers' own formats."""

"""Markov-switching models of inflation, after Simon (1996), RBA Research Discussion Paper 9611."""

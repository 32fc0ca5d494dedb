"""Priors, equations, samplers, convergence gates and summaries."""

"""A Bayesian VAR with a prior on its steady state: a second opinion that assumes little."""

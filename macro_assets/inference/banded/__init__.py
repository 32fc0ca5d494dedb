"""The fast sampler: Hamiltonian Monte Carlo on the parameters, with the states integrated out.

Student-t noise is a scale mixture of Normals and skew-Normal noise a location mixture. Given
those mixing variables the states are jointly Normal with a banded precision matrix, so one
factorisation, linear in the sample length, integrates them out exactly. Each iteration

1. moves all the parameters by HMC on that marginal density,
2. draws the states exactly, and
3. draws the mixing variables exactly.

A model is passed as arrays, so the compiled code serves every model, variant and vintage.
"""

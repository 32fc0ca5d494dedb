"""The joint model of the NAIRU and the output gap, in its full and five-equation forms."""

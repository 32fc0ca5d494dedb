"""A closed model of the NAIRU, potential output, the output gap and the neutral rate."""

"""The NAIRU models, with their scenarios and analysis."""

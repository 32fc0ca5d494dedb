"""The lead model, which estimates the NAIRU, the output gap and the neutral rate, and forecasts.

Each equation is one function, and `model.py` lists them. docs/economics.md has a diagram.
"""

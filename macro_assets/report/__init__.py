"""Plotly figures and the HTML report. Reads the warehouse only."""

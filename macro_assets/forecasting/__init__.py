"""What all forecasting models share: their inputs, their variables and their average.

Start at `pool.py`. Nothing here names a model.
"""

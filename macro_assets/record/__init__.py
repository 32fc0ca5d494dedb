"""The track record: how the models would have fared from each quarter since 2001.

`steps.py` scores them on the user's data. `scores/` holds the scores that ship with the package.
"""

"""An edition is the forecast that is published on one day.

`making.py` makes one from the last edition, the new data, the published fits and the settings.
`what_if.py` answers questions from it, with no refit.
"""

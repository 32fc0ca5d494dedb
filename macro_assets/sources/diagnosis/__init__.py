"""This package tries each live source, and says what is wrong with it, for `macro doctor`."""

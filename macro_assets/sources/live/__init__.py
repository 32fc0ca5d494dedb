"""This package downloads from the publishers, for `--source live`."""

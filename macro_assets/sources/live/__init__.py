"""Downloads from the publishers: `--source live`."""

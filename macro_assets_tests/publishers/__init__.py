"""The publishers, on loopback: saved pages and real files in their URL layout."""

"""Australian macroeconomic estimates, from ABS and RBA releases to a DuckDB warehouse."""

__version__ = "0.1.0"

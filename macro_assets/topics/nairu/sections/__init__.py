"""The report's sections on the NAIRU models. Each module has one `SECTION`."""

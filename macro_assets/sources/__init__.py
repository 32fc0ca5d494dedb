"""This package holds the catalogue, file readers, downloads, release calendar and demo economy."""

"""The series catalogue, file readers, downloads, release calendar and demo economy."""
